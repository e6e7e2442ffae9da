import * as oidc from "openid-client";
import { setting } from "./settings.mjs";

/** @returns {Promise<oidc.Configuration>} */
export function discover() {
  const issuer = new URL(setting("ISSUER"));
  // Plain HTTP is only for `grantlog dev`.
  const execute = issuer.protocol === "http:" ? [oidc.allowInsecureRequests] : [];
  return oidc.discovery(issuer, setting("CLIENT_ID"), process.env.CLIENT_SECRET, undefined, { execute });
}

// A command-line tool on openid-client that signs in with the device flow.
import * as oidc from "openid-client";
import { discover } from "./discover.mjs";

const config = await discover();
const request = await oidc.initiateDeviceAuthorization(config, { scope: "openid email" });
console.log(`Open ${request.verification_uri_complete} and check that it shows ${request.user_code}`);
const tokens = await oidc.pollDeviceAuthorizationGrant(config, request);
console.log(`Signed in as ${tokens.claims()?.email}`);

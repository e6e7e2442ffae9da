// A server-side app on openid-client: a pushed request, DPoP, refresh and logout.
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import * as oidc from "openid-client";
import { discover } from "./discover.mjs";
import { setting } from "./settings.mjs";

const origin = `http://127.0.0.1:${setting("PORT")}`;
const config = await discover();
const DPoP = oidc.getDPoPHandle(config, await oidc.randomDPoPKeyPair());

/** @typedef {{verifier?: string, state?: string, tokens?: oidc.TokenEndpointResponse}} Session */
/** @type {Map<string, Session>} */
const sessions = new Map();

/** @type {Record<string, (session: Session, url: URL) => Promise<URL | string>>} */
const routes = {
  async "/login"(session) {
    session.verifier = oidc.randomPKCECodeVerifier();
    session.state = oidc.randomState();
    return oidc.buildAuthorizationUrlWithPAR(config, {
      redirect_uri: `${origin}/callback`,
      scope: "openid email offline_access",
      state: session.state,
      code_challenge: await oidc.calculatePKCECodeChallenge(session.verifier),
      code_challenge_method: "S256",
    }, { DPoP });
  },
  async "/callback"(session, url) {
    const checks = { pkceCodeVerifier: session.verifier, expectedState: session.state, idTokenExpected: true };
    session.tokens = await oidc.authorizationCodeGrant(config, url, checks, undefined, { DPoP });
    return new URL(origin);
  },
  async "/refresh"(session) {
    session.tokens = await oidc.refreshTokenGrant(config, session.tokens?.refresh_token ?? "", undefined, { DPoP });
    return new URL(origin);
  },
  async "/logout"(session) {
    const hint = session.tokens?.id_token ?? "";
    session.tokens = undefined;
    return oidc.buildEndSessionUrl(config, { id_token_hint: hint, post_logout_redirect_uri: `${origin}/` });
  },
  async "/"({ tokens }) {
    if (!tokens) return "Signed out. Open /login.";
    const user = await oidc.fetchUserInfo(config, tokens.access_token, oidc.skipSubjectCheck, { DPoP });
    return `Signed in as ${user.email}, with a ${tokens.token_type} token. Open /refresh or /logout.`;
  },
};

createServer(async (request, response) => {
  const url = new URL(request.url ?? "/", origin);
  const known = /(?:^|; )app=([\w-]+)/.exec(request.headers.cookie ?? "")?.[1];
  const id = known && sessions.has(known) ? known : randomUUID();
  const session = sessions.get(id) ?? {};
  sessions.set(id, session);
  response.setHeader("Set-Cookie", `app=${id}; HttpOnly; SameSite=Lax`).setHeader("Content-Type", "text/plain");
  try {
    const answer = await (routes[url.pathname] ?? routes["/"])(session, url);
    if (answer instanceof URL) response.writeHead(302, { Location: answer.href }).end();
    else response.end(answer);
  } catch (error) {
    response.writeHead(400).end(String(error));
  }
}).listen(Number(setting("PORT")), "127.0.0.1", () => console.log(`Open ${origin}`));

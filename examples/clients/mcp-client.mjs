// An agent that knows only the MCP server's URL. It finds Grantlog, registers itself, and has its user sign in.
import { once } from "node:events";
import { createServer } from "node:http";
import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { setting } from "./settings.mjs";

const redirectUrl = `http://127.0.0.1:${setting("PORT")}/callback`;

/** @type {Record<string, any>} A real agent keeps these on disk. */
const saved = {};

/** @type {import("@modelcontextprotocol/sdk/client/auth.js").OAuthClientProvider} */
const authProvider = {
  redirectUrl,
  clientMetadata: { client_name: "Example agent", redirect_uris: [redirectUrl], token_endpoint_auth_method: "none" },
  clientInformation: () => saved.client,
  saveClientInformation: (client) => void (saved.client = client),
  tokens: () => saved.tokens,
  saveTokens: (tokens) => void (saved.tokens = tokens),
  codeVerifier: () => saved.verifier,
  saveCodeVerifier: (verifier) => void (saved.verifier = verifier),
  redirectToAuthorization: (url) => console.log(`Open ${url}`),
};

const newTransport = () => new StreamableHTTPClientTransport(new URL(setting("MCP_URL")), { authProvider });
const client = new Client({ name: "example-agent", version: "1.0.0" });
const callbacks = createServer().listen(Number(setting("PORT")), "127.0.0.1");

const first = newTransport();
try {
  await client.connect(first);
} catch (error) {
  if (!(error instanceof UnauthorizedError)) throw error;
  const [request, response] = await once(callbacks, "request");
  response.setHeader("Connection", "close").end("You can close this page.");
  await first.finishAuth(new URL(request.url, redirectUrl).searchParams.get("code") ?? "");
  await client.connect(newTransport());
}
console.log(JSON.stringify((await client.callTool({ name: "whoami" })).content));
callbacks.close();
await client.close();

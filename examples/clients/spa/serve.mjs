// Serves the single-page app's files. Any static host would do.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { setting } from "../settings.mjs";

/** @param {string} path */
const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

/** @type {Record<string, string[]>} */
const files = {
  "/": ["text/html", read("index.html")],
  "/app.mjs": ["text/javascript", read("app.mjs")],
  "/oidc-client-ts.js": ["text/javascript", read("../node_modules/oidc-client-ts/dist/browser/oidc-client-ts.min.js")],
  "/settings.json": ["application/json", JSON.stringify({ authority: setting("ISSUER"), client_id: setting("CLIENT_ID") })],
};

createServer((request, response) => {
  const [type, content] = files[request.url ?? ""] ?? files["/"];
  response.writeHead(200, { "Content-Type": type }).end(content);
}).listen(Number(setting("PORT")), "127.0.0.1", () => console.log(`Open http://127.0.0.1:${setting("PORT")}`));

// Usage: WEBHOOK_SECRET=… node receiver.mjs [port]
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { verify } from "./verify.mjs";

const MAX_BODY_BYTES = 64 * 1024;

const secret = process.env.WEBHOOK_SECRET;
if (!secret) {
  console.error("Set WEBHOOK_SECRET to the app's client secret.");
  process.exit(2);
}

/**
 * The highest sequence handled for each user. A real app stores it in the same
 * transaction as whatever the event changes.
 *
 * @type {Map<string, number>}
 */
const handled = new Map();

const server = createServer(async (request, response) => {
  if (!(Number(request.headers["content-length"]) <= MAX_BODY_BYTES)) {
    response.writeHead(400, { connection: "close" }).end();
    return;
  }
  const body = await buffer(request).catch(() => null);
  const event = body && verify(secret, request.headers, body);
  if (event && event.sequence > (handled.get(event.data.userId) ?? 0)) {
    handled.set(event.data.userId, event.sequence);
    console.log(event.event, event.data.userId);
  }
  response.writeHead(event ? 204 : 401).end();
});

server.listen(Number(process.argv[2] ?? 9000), "127.0.0.1", () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`http://127.0.0.1:${port}/`);
});

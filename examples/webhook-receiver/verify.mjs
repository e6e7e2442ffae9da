import { createHash, createHmac, timingSafeEqual } from "node:crypto";

const TOLERANCE_SECONDS = 5 * 60;

/**
 * @typedef {object} WebhookEvent
 * @property {string} id The same on every repeat of a delivery.
 * @property {string} event
 * @property {number} timestamp
 * @property {number} sequence Rises for each user.
 * @property {{userId: string, scopes: string[], code?: string, reason?: string}} data
 */

/**
 * Returns the event in a request, or null unless it was signed with the secret
 * within five minutes of now.
 *
 * @param {string} secret The client secret, or a public app's webhook secret.
 * @param {import("node:http").IncomingHttpHeaders} headers
 * @param {Buffer} body Exactly as it arrived: parsed JSON will not do.
 * @param {number} now Unix seconds.
 * @returns {WebhookEvent | null}
 */
export function verify(secret, headers, body, now = Date.now() / 1000) {
  const id = String(headers["webhook-id"] ?? "");
  const timestamp = String(headers["webhook-timestamp"] ?? "");
  if (!secret || !id || !/^\d+$/.test(timestamp) || Math.abs(now - Number(timestamp)) > TOLERANCE_SECONDS) {
    return null;
  }
  const key = createHash("sha256").update(secret).digest();
  const mac = createHmac("sha256", key).update(`${id}.${timestamp}.`).update(body).digest("base64");
  const expected = Buffer.from(`v1,${mac}`);
  // There are two signatures while an old secret overlaps a new one.
  const signed = String(headers["webhook-signature"] ?? "")
    .split(" ")
    .map((text) => Buffer.from(text))
    .some((offered) => offered.length === expected.length && timingSafeEqual(offered, expected));
  return signed ? { ...JSON.parse(body.toString()), id } : null;
}

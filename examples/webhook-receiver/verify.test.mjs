import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { verify } from "./verify.mjs";

const vectors = JSON.parse(readFileSync(new URL("../../webhook/testdata/vectors.json", import.meta.url), "utf8"));

for (const { name, secret, headers, body, now, valid } of vectors) {
  test(name, () => {
    const expected = valid ? { ...JSON.parse(body), id: headers["webhook-id"] } : null;
    assert.deepEqual(verify(secret, headers, Buffer.from(body), now), expected);
  });
}

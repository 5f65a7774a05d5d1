// A large body is hashed by the browser where it can be, and by Go where it cannot, with the same result.
import assert from "node:assert/strict";
import { createHash, randomBytes } from "node:crypto";
import { browserTest } from "./harness.js";
import { chooseFile, control, hmac, press, shows } from "./page.js";

const body = randomBytes((2 << 20) + 5);
const digest = (hash, content) => createHash(hash).update(content).digest("hex");
const stepShows = (page, id, value) => shows(page, `[data-step="${id}"] .value`, new RegExp(`^${value}$`));

/** Opens a page that signs, and returns it with its Worker, in which `calls` names each use of crypto.subtle. */
async function watched(open, address) {
  const page = await open(address);
  const worker = page.workers()[0] ?? (await page.waitForEvent("worker"));
  await worker.evaluate(() => {
    self.calls = [];
    for (const [method, describe] of Object.entries({
      digest: (hash) => hash,
      sign: (_, key) => `${key.extractable ? "extractable " : ""}HMAC ${key.algorithm.hash.name}`,
    })) {
      const real = crypto.subtle[method].bind(crypto.subtle);
      crypto.subtle[method] = (...args) => (self.calls.push(describe(...args)), real(...args));
    }
  });
  await press(page, "Sign");
  return { page, worker, calls: () => worker.evaluate(() => self.calls.splice(0)) };
}

const recipe = (hash) => `version 1
scheme mine "Mine"
secret
plain = hex(${hash}(body))
keyless = hex(hmac(${hash}, "", body))
signature = hex(hmac(${hash}, secret, join(".", plain, body, keyless)))
header X-Signature = "{signature}"
`;

for (const subtle of [true, false]) {
  browserTest(`every hash of a large body is Node's, ${subtle ? "with" : "without"} crypto.subtle and a stream's own buffers`, async ({ open }) => {
    const { page, worker, calls } = await watched(open, "custom/");
    if (!subtle) {
      await worker.evaluate(() => {
        delete Crypto.prototype.subtle;
        Blob.prototype.stream = ((stream) => function () { return stream.call(this).pipeThrough(new TransformStream()); })(Blob.prototype.stream);
      });
    }
    await chooseFile(page, "body-file", body);
    for (const hash of ["md5", "sha1", "sha256", "sha384", "sha512"]) {
      const [plain, keyless] = [digest(hash, body), hmac(hash, "", body, "hex")];
      await control(page, "recipe:text").fill(recipe(hash));
      for (const secret of ["short", "longer than any block ".repeat(9)]) {
        await control(page, "secret").fill(secret);
        await stepShows(page, "signature", hmac(hash, secret, Buffer.concat([Buffer.from(`${plain}.`), body, Buffer.from(`.${keyless}`)]), "hex"));
      }
    }
    const asked = new Set(await calls());
    assert.deepEqual(asked, new Set(subtle ? [1, 256, 384, 512].flatMap((bits) => [`SHA-${bits}`, `HMAC SHA-${bits}`]) : []));
  });
}

browserTest("Stripe's time and a large body are signed as one message, also after a longer one", async ({ open }) => {
  const { page, calls } = await watched(open, "stripe/");
  await control(page, "secret").fill("whsec_mine");
  await control(page, "time").fill("1710504000");
  for (const content of [body, body.subarray(9, 3 << 19)]) {
    await chooseFile(page, "body-file", content);
    await stepShows(page, "signature", hmac("sha256", "whsec_mine", Buffer.concat([Buffer.from("1710504000."), content]), "hex"));
    assert.deepEqual(await calls(), ["HMAC SHA-256"]);
  }
});

browserTest("an edited header does not hash a held body again, and another body does", async ({ open }) => {
  const { page, calls } = await watched(open, "aws-sigv4/");
  for (const content of [body, body.toReversed()]) {
    await chooseFile(page, "body-file", content);
    await stepShows(page, "body-hash", digest("sha256", content));
    const mark = randomBytes(4).toString("hex");
    await control(page, "headers").fill(`X-Amz-Meta-Mark: ${mark}`);
    await shows(page, "#steps", mark);
    assert.deepEqual(await calls(), ["SHA-256"]);
  }
});

browserTest("a body that is chosen while the browser hashes the last takes its place", async ({ open }) => {
  const { page, worker } = await watched(open, "github/");
  await control(page, "secret").fill("mine");
  await worker.evaluate(() => {
    const sign = crypto.subtle.sign;
    self.begun = new Promise((begin) => {
      crypto.subtle.sign = (...args) => {
        crypto.subtle.sign = sign;
        begin();
        const signed = sign(...args);
        return new Promise((resolve) => self.addEventListener("message", () => resolve(signed), { once: true }));
      };
    });
  });
  await chooseFile(page, "body-file", body);
  await worker.evaluate(() => self.begun);
  await chooseFile(page, "body-file", body.subarray(1));
  await stepShows(page, "signature", hmac("sha256", "mine", body.subarray(1), "hex"));
});

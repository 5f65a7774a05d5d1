// Copied commands, run by curl against a server that refuses a replay and an old time.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { promisify } from "node:util";
import OAuth from "oauth-1.0a";
import { browserTest, skipWithout, tempDir, which } from "./harness.js";
import { chooseFile, clipboard, control, copied, hmac, paste, press, shows, tab } from "./page.js";

const secret = "my-own-secret";

/** How each service reads a request, without our code. */
const services = {
  onshape({ method, url, headers }) {
    const message = [method, headers["on-nonce"], headers.date, headers["content-type"], url, "", ""].join("\n").toLowerCase();
    return { nonce: headers["on-nonce"], time: Date.parse(headers.date), right: headers.authorization.endsWith(`:${hmac("sha256", secret, message, "base64")}`) };
  },
  oauth1({ method, url, headers }) {
    const pairs = [...headers.authorization.matchAll(/(\w+)="(.*?)"/g)].map(([, name, value]) => [name, decodeURIComponent(value)]);
    const { oauth_signature: given, ...values } = Object.fromEntries(pairs);
    const library = new OAuth({ consumer: { key: "me", secret }, signature_method: "HMAC-SHA1", hash_function: (text, key) => hmac("sha1", key, text, "base64") });
    const expected = library.getSignature({ method, url: `http://${headers.host}${url}`, data: {} }, "pfkkdhi9sl3r4s00", values);
    return { nonce: values.oauth_nonce, time: values.oauth_timestamp * 1000, right: given === expected };
  },
};

/** Declares a test on a scheme's page, whose request goes to such a server. `run` resolves to the server's answer. */
function replayTest(scheme, name, body) {
  browserTest(`${scheme}: ${name}`, async ({ t, context, open }) => {
    if (!which("curl")) return skipWithout(t, "curl");
    const seen = new Set();
    let skipped = 0;
    const api = createServer((request, response) => {
      const { nonce, time, right } = services[scheme](request);
      const answer = !right ? "wrong" : Math.abs(Date.now() + skipped - time) > 20_000 ? "stale" : seen.has(nonce) ? "replay" : "ok";
      if (answer === "ok") seen.add(nonce);
      request.resume().on("end", () => response.end(answer));
    }).listen(0, "127.0.0.1");
    t.after(() => api.close());
    await once(api, "listening");

    await context.addInitScript(() => {
      const Real = Date;
      window.skipped = 0;
      window.Date = class extends Real {
        constructor(...given) {
          super(...(given.length ? given : [Real.now() + window.skipped]));
        }
      };
    });
    const [page, cwd] = [await open(`${scheme}/`), tempDir()];
    await tab(page, "Send");
    await control(page, "url").fill(`http://127.0.0.1:${api.address().port}/parts`);
    const run = async (command) => (await promisify(execFile)("sh", ["-c", command], { cwd, env: { PATH: process.env.PATH } })).stdout;
    await body({
      page, cwd, run,
      copy: () => copied(page, "Copy the command"),
      /** Moves the page's wall clock and the server's on, with no timer run: a computer that has slept. */
      skip: (ms) => page.evaluate((total) => (window.skipped = total), (skipped += ms)),
    });
  }, clipboard);
}

const select = (page) => page.locator("[data-command]").evaluate((block) => getSelection().selectAllChildren(block));

async function copyByHand(page) {
  await page.evaluate(() => document.activeElement.blur());
  await select(page);
  const shown = await page.locator("[data-command]").textContent();
  await page.keyboard.press("ControlOrMeta+C");
  await page.waitForFunction((shown) => document.querySelector("[data-command]").textContent !== shown, shown);
  return page.evaluate(() => navigator.clipboard.readText());
}

for (const scheme of Object.keys(services)) {
  replayTest(scheme, "each copy has a nonce of its own", async ({ page, run, copy }) => {
    await press(page, "Verify");
    await control(page, "now").fill("2024-03-15T12:00:00Z");
    await control(page, "pin").uncheck(); // or that time would be signed with too
    await control(page, "secret").fill(secret);
    await press(page, "Sign");
    const first = await copy();
    assert.deepEqual([await run(first), await run(first), await run(await copy())], ["ok", "replay", "ok"]);

    await paste(page, "paste", first);
    await shows(page, "#pasted", /^Read as/);
    await control(page, "secret").fill(secret);
    if (scheme === "oauth1") await control(page, "tokenSecret").fill("pfkkdhi9sl3r4s00");
    await shows(page, "#verdict h2", /^The signature matches/);
    await press(page, "Sign");
    assert.equal(await run(await copy()), "ok");

    await control(page, "pin").check();
    for (const way of [copy, copy, () => copyByHand(page), () => copyByHand(page), copy]) {
      const shown = await page.locator("[data-command]").textContent();
      const command = await way();
      assert.deepEqual([command.trim(), await run(command)], [shown.trim(), "ok"]);
    }

    await control(page, "nonce").fill("ANonceOfOurOwn0123456789");
    await shows(page, "#send", /works only once/);
    assert.deepEqual([await run(await copy()), await run(await copy())], ["ok", "replay"]);
  });
}

replayTest("onshape", "the clock goes on under the caret, and leaves typing alone", async ({ page, run, skip }) => {
  await control(page, "secret").fill(secret);
  const time = control(page, "time");
  const command = () => page.locator("[data-command]").textContent();
  const ticks = async () => {
    const [nonce] = (await command()).match(/On-Nonce: \w+/);
    await skip(600_000);
    // An empty time is renewed by any drawing, but the nonce only by the clock.
    await page.waitForFunction((nonce) => {
      const shown = document.querySelector("[data-command]").textContent;
      return new Date() - Date.parse(shown.match(/Date: (.*GMT)/)[1]) < 20_000 && !shown.includes(nonce);
    }, nonce);
    assert.equal(await run(await command()), "ok");
  };
  await time.focus();
  await time.evaluate((box) => box.setSelectionRange(0, 4));
  const before = await time.inputValue();
  await ticks();
  await page.waitForFunction((before) => Date.parse(document.activeElement.value) - Date.parse(before) > 500_000, before);
  assert.deepEqual(await time.evaluate((box) => [box.selectionStart, box.selectionEnd]), [0, 4]);

  await time.fill("");
  await ticks();
  assert.equal(await time.inputValue(), "");
  await page.keyboard.type("1710504000", { delay: 150 });
  assert.equal(await time.inputValue(), "1710504000");
  assert.equal(await run(await command()), "stale");
});

replayTest("onshape", "a copy is current though the clock was held back", async ({ page, cwd, run, copy, skip }) => {
  await control(page, "secret").fill(secret);
  await press(page, "Show secrets"); // any button has the page catch up with typing
  await page.evaluate(() => Object.defineProperty(document, "hidden", { value: true })); // so that no tick comes to help
  for (const way of [copy, () => copyByHand(page)]) {
    await skip(600_000);
    assert.equal(await run(await page.locator("[data-command]").textContent()), "stale");
    assert.equal(await run(await way()), "ok");
  }

  await skip(-1_200_000); // the Worker, which signs a large body, has the real clock
  await control(page, "method").fill("POST");
  await chooseFile(page, "body-file", Buffer.alloc(2 << 20, "a"));
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download body.bin")]);
  await download.saveAs(`${cwd}/body.bin`);
  await page.waitForTimeout(3500);
  const pressed = Date.now();
  const command = await copy();
  assert.ok(Date.parse(command.match(/Date: (.*GMT)/)[1]) >= pressed - 1000, command);
  assert.deepEqual([await run(command), await run(await copy())], ["ok", "ok"]);
});

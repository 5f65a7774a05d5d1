// The home page: from a paste and a secret to the answer, and from there to a fix.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { browserTest, checkout, ready } from "./harness.js";
import { answers, chooseFile, clipboard, control, copied, goTo, hmac, mistakenRequest, paste, press, shows, step, stripeDelivery, unfold } from "./page.js";

for (const viewport of [{ width: 1280, height: 800 }, { width: 360, height: 740 }]) {
  browserTest(`a paste and a secret put the cause and the fix on the first screen at ${viewport.width}`, async ({ open }) => {
    const page = await open();
    await page.evaluate((text) => navigator.clipboard.writeText(text), mistakenRequest.curl);
    await control(page, "paste").click();
    await page.keyboard.press("ControlOrMeta+V");
    assert.equal(await control(page, "paste").inputValue(), mistakenRequest.curl);
    await answers(page, "incomplete", /secret/);
    await page.keyboard.type(mistakenRequest.secret);
    await answers(page, "explained", /Secret proved right.*Your side.*Confirmed/);
    await shows(page, ".diagnosis", /API key as text.*Fix: Decode/);
    for (const part of [".diagnosis h2", ".fix", ".diagnosis .facts"]) {
      const { y, height } = await page.locator(part).boundingBox();
      assert.ok(y >= 0 && y + height <= viewport.height, `${part} ends at ${y + height}`);
    }
    assert.equal(await page.evaluate(() => scrollY), 0);
    assert.ok(!(await page.content()).includes(mistakenRequest.secret));

    await press(page, "Apply the fix");
    await answers(page, "valid", /This page signed the request again/);
    assert.equal(await step(page, "signature"), mistakenRequest.rightSignature);
    await press(page, "Undo");
    assert.equal(await control(page, "paste").inputValue(), mistakenRequest.curl);
  }, { ...clipboard, viewport });
}

browserTest("it opens on an answer before any engine has come, and takes a paste meanwhile", async ({ context, server }) => {
  const page = await context.newPage();
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route("**/*.wasm", (route) => held.then(() => route.continue()));
  await page.goto(server.url);
  await answers(page, "explained", /API key as text/);
  const { curl, secret } = stripeDelivery();
  for (const [name, text] of [["paste", curl], ["secret", secret]]) {
    await page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await control(page, name).click();
    await page.keyboard.press(name === "secret" ? "End" : "ArrowUp");
    await page.keyboard.press("ControlOrMeta+V");
  }
  release();
  await ready(page);
  await answers(page, "valid", /Stripe/);
}, { ...clipboard, serviceWorkers: "block" });

browserTest("each sample has its answer, and a discovered rule opens in the editor", async ({ open }) => {
  const page = await open();
  await press(page, "Stripe log");
  await answers(page, "explained", /Your framework rewrote the body/);
  const log = await control(page, "paste").inputValue();
  const body = await copied(page, "Copy the signed body");
  assert.ok(log.includes(hmac("sha256", await control(page, "secret").inputValue(), `${log.match(/t=(\d+)/)[1]}.${body}`, "hex")));

  await press(page, "S3 error");
  await answers(page, "explained", /charset/);
  await press(page, "Unknown API");
  await answers(page, "valid", /worked out/);
  await press(page, "Open in the editor");
  assert.match(await control(page, "recipe:text").inputValue(), /join\("\|", time, method, target, body\)/);
  await shows(page, "#verdict h2", /^The signature matches/);
}, clipboard);

browserTest("the card asks for more right there", async ({ open }) => {
  const page = await open();
  const { curl, secret, time, body } = stripeDelivery();
  await control(page, "paste").fill(curl);
  await control(page, "secret").fill("whsec_of_another_endpoint");
  await answers(page, "unexplained", /Secret not proved/);
  await control(page, "ask:others").fill(`whsec_a_third_one\n${secret}`);
  await answers(page, "explained", /number 2 of your other secrets/);
  assert.equal(await control(page, "ask:others").evaluate((e) => getComputedStyle(e).webkitTextSecurity), "disc");

  await control(page, "ask:others").fill("");
  await control(page, "secret").fill(secret);
  await answers(page, "valid", /Secret proved right/);
  await unfold(page, "Add what else you have");
  await control(page, "ask:computed").fill(hmac("sha256", secret.replace("whsec_", ""), `${time}.${body}`, "hex"));
  await answers(page, "explained", /Your own digest is wrong/);
  await control(page, "ask:computed").fill("");
  await control(page, "ask:reply").fill("Webhook Error: Timestamp outside the tolerance zone");
  await answers(page, "explained", /too old/);

  await control(page, "paste").fill(curl.slice(0, -20));
  await shows(page, "#answer", /Line 1: A quote that opens here is never closed/);
  await control(page, "paste").fill("a shopping list, and no request");
  await shows(page, "#about-paste", /No request/);
  await answers(page, "incomplete", /no answer yet/);
  assert.equal(await control(page, "secret").inputValue(), secret);
});

browserTest("a second paste replaces the first, keeps the key, and can be undone or kept beside it", async ({ open }) => {
  const [old, fresh] = [stripeDelivery({ time: 1710504000 }), stripeDelivery()];
  const page = await open();
  await paste(page, "paste", old.curl);
  await page.keyboard.type(old.secret);
  await answers(page, "valid", /Age not checked.*15 Mar 2024, 12:05:00 UTC\. Sent now, it would be refused/);

  await page.evaluate((text) => navigator.clipboard.writeText(text), fresh.curl);
  await control(page, "paste").click({ position: { x: 60, y: 15 } });
  for (const [key, text] of [["V", fresh.curl], ["z", old.curl], ["Shift+z", fresh.curl]]) {
    await page.keyboard.press(`ControlOrMeta+${key}`);
    assert.deepEqual([await control(page, "paste").inputValue(), await control(page, "secret").inputValue()], [text, old.secret]);
  }
  await press(page, "Keep both");
  await shows(page, ".entries h2", /^2 requests, 0 failed/);

  await control(page, "paste").press("ControlOrMeta+A");
  await page.keyboard.press("Delete");
  await answers(page, "incomplete", /Paste a request/);
  await press(page, "Undo");
  assert.equal(await control(page, "paste").inputValue(), `${old.curl}\n\n${fresh.curl}`);
}, clipboard);

browserTest("a HAR is a table that opens on its first failure, with a row for every request", async ({ open }) => {
  const sent = new Date("2024-03-15T12:00:00Z");
  const entries = Array.from({ length: 620 }, (_, i) => {
    const { header, body } = stripeDelivery({ time: sent / 1000 - (i === 600 ? 900 : 0), secret: i === 549 ? "whsec_another" : undefined });
    const headers = i === 560 ? [] : [{ name: "Stripe-Signature", value: header }];
    return {
      startedDateTime: sent.toISOString(), response: { status: [549, 560, 600].includes(i) ? 400 : 200 },
      request: { method: "POST", url: `https://example.com/hooks?n=${i + 1}`, headers, postData: { text: body } },
    };
  });
  const page = await open("onshape/");
  await chooseFile(page, "paste-file", Buffer.from(`\ufeff${JSON.stringify({ log: { entries } })}`, "utf16le"), "log.har");
  await page.waitForSelector(".home [name=secret]:focus");
  await page.keyboard.type(stripeDelivery().secret);
  await shows(page, ".entries h2", /^620 requests, 3 failed$/);
  await shows(page, ".entries tr:has([aria-pressed=true])", /^55015 Mar 12:00:00400Does not match/);
  await answers(page, "explained", /Request 550 of 620.*right for other requests/);
  await press(page, "Earlier");
  await press(page, "457");
  await answers(page, "valid", /Stripe/);

  await press(page, "Failures only");
  assert.deepEqual(await page.locator(".entries td:nth-child(4)").allTextContents(), ["Does not match", "Signature missing", "Right, but out of date"]);
  await page.getByText("Right, but out of date").click();
  await answers(page, "explained", /old/);
  await press(page, "See every step");
  assert.equal(await control(page, "url").inputValue(), "https://example.com/hooks?n=601");
  await shows(page, "#verdict h2", /stale/);
});

browserTest("a request with no signature goes on to be signed, by its own scheme or a chosen one", async ({ open }) => {
  const page = await open();
  await control(page, "paste").fill("curl https://cad.onshape.com/api/x");
  await press(page, "Sign this request");
  assert.deepEqual([await control(page, "url").inputValue(), await control(page, "time").isVisible()], ["https://cad.onshape.com/api/x", true]);

  await page.goBack();
  await control(page, "paste").fill("curl https://example.com/mine");
  await answers(page, "incomplete", /No signature/);
  await goTo(page, "Kraken");
  assert.equal(await control(page, "url").inputValue(), "https://example.com/mine");
});

browserTest("the first five vendors are one click away, and a search finds the rest", async ({ open }) => {
  const page = await open();
  for (const id of ["onshape", "coredination", "onepagecrm", "onlyoffice", "uploadcare"]) {
    await page.locator(`.vendors [data-open=${id}]`).click();
    assert.ok(page.url().endsWith(`/${id}/`));
  }
  for (const [words, names] of Object.entries({
    "WEBHOOK git": ["GitHub"], clerk: ["Standard Webhooks (Svix)"], "x-slack-signature": ["Slack"], "hmac-sha512 api-sign": ["Kraken"], "no such vendor": ["Paste a signed request"],
    "X-Hub-Signature-256: sha256=00": ["GitHub", "Meta"], facebook: ["Meta"], openai: ["Standard Webhooks (Svix)"], resend: ["Standard Webhooks (Svix)"],
    s3: ["AWS Signature Version 4", "AWS Signature Version 2 for S3"],
  })) {
    await control(page, "search").fill(words);
    assert.deepEqual(await page.locator(".picker a:visible").allTextContents(), [...names, "Your own scheme"]);
  }
  for (const [word, id] of Object.entries({ Facebook: "meta", line: "line", S3: "aws-sigv4", OpenAI: "standard-webhooks", r2: "aws-sigv4" })) {
    await control(page, "search").fill(word);
    await page.keyboard.press("Enter");
    assert.ok(page.url().endsWith(`/${id}/`), word);
  }
  assert.match(await page.getByRole("link", { name: "More in the docs" }).evaluate((link) => link.href), /\/docs\/schemes\/#aws-sigv4$/);
});

browserTest("a scheme's page says how well its rule is proved, and what is unsettled", async ({ open }) => {
  const page = await open();
  for (const [name, proof, words] of [["Razorpay", "vendor", /vendor's own code.*razorpay/], ["OKX", "stand-in", /ccxt[^]*Unsettled: Whether escapes/], ["Zendesk", "read", /Only read[^]*Unsettled: The order/]]) {
    await goTo(page, name);
    await shows(page, `.about:has([data-proof=${proof}])`, words);
  }
});

browserTest("a public-key signature is named, and no secret is asked for", async ({ open }) => {
  const page = await open("stripe/");
  await paste(page, "paste", `POST /interactions HTTP/1.1\nHost: example.com\nX-Signature-Ed25519: ${"3f".repeat(64)}\nX-Signature-Timestamp: 1700000000\n\n{"type":1}`);
  await answers(page, "incomplete", /Cannot be checked here.*Discord.*no shared secret can check it/);
  assert.deepEqual([await control(page, "ask:computed").count(), await control(page, "ask:computed").isVisible()], [1, false]);
});

browserTest("the README's command is the one that the page opens on", async ({ open }) => {
  const readme = readFileSync(join(checkout, "README.md"), "utf8");
  const page = await open();
  const words = (text) => text.replaceAll("\\\n", "").trim().split(/\s+/);
  const [command, key] = [readme.match(/```sh\n(curl [^`]*)```/)[1], readme.match(/API key `(.*?)`/)[1]];
  assert.deepEqual([words(await control(page, "paste").inputValue()), await control(page, "secret").inputValue()], [words(command), key]);
  await paste(page, "paste", command);
  await page.keyboard.insertText(key);
  await answers(page, "explained", /API key as text/);
}, clipboard);

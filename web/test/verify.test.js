import assert from "node:assert/strict";
import { browserTest } from "./harness.js";
import { beside, control, hmac, press } from "./page.js";

const verdict = (page) => page.locator("#verdict").innerText();

browserTest("a typed request gets a verdict on its signature and its age", async ({ open }) => {
  const page = await open("uploadcare/");
  await press(page, "Verify");
  assert.match(await verdict(page), /^The signature matches\n/);

  const date = "Fri, 15 Mar 2024 12:00:00 GMT";
  const message = `GET\nd41d8cd98f00b204e9800998ecf8427e\n\n${date}\n/files/`;
  const signature = hmac("sha1", "my-secret", message, "hex");
  const headers = `Date: ${date}\n\nAuthorization: Uploadcare me:${signature}`;
  await control(page, "url").fill("api.uploadcare.com/files/");
  await control(page, "headers").fill(headers);
  await control(page, "secret").fill("my-secret");
  assert.match(await verdict(page), /matches, but the request is stale[^]*outside the window of 15 min/);

  await control(page, "now").fill("2024-03-15T12:15:00Z");
  assert.match(await verdict(page), /may still refuse it[^]*15 min old, within[^]*Accept/);
  await control(page, "headers").fill(`${headers}\nAccept: application/vnd.uploadcare-v0.7+json`);
  assert.equal(await page.locator("#announce").textContent(), "The signature matches");

  await control(page, "secret").fill("another");
  assert.match(await verdict(page), new RegExp(`^Mismatch[^]*${signature}[^]*${hmac("sha1", "another", message, "hex")}`));

  await control(page, "headers").fill(`Authorization: Uploadcare me:${signature}`);
  assert.match(await beside(page, "headers"), /no Date header/);
});

browserTest("changing mode and back loses nothing", async ({ open }) => {
  const page = await open("onlyoffice/");
  await press(page, "Verify");
  const token = "Authorization: asc abc:20240315120000:e7WwgSa-LTH1eBAVNjRH8YJ8p_o1";
  await control(page, "headers").fill(token);
  assert.match(await verdict(page), /may still refuse it[^]*DocSpace refuses/);
  await press(page, "Sign");
  assert.equal(await control(page, "headers").inputValue(), "");
  await press(page, "Verify");
  assert.equal(await control(page, "headers").inputValue(), token);
});

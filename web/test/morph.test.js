// A panel that is updated in place is the same as one that is parsed anew.
import assert from "node:assert/strict";
import { join } from "node:path";
import { browserTest, checkout } from "./harness.js";

browserTest("any markup after any other gives what innerHTML gives", async ({ context }) => {
  const page = await context.newPage();
  await page.addScriptTag({ path: join(checkout, "web/static/morph.js") });
  const wrong = await page.evaluate(() => {
    const texts = ["", "a", "\n", "\na", "a\r\nb", "&lt;b&gt;&#34;&#39;", "&amp;lt;"];
    const shapes = [(a, b) => `<pre>${a}<b>${b}</b></pre>a`, (a, b) => `${a}<p title="${b}">${b}</p>`];
    const markups = ["", ...shapes.flatMap((shape) => texts.flatMap((a) => texts.map((b) => shape(a, b))))];
    const [panel, fresh] = [document.createElement("div"), document.createElement("div")];
    return markups.flatMap((from) => markups.filter((to) => {
      for (const markup of [from, to]) window.setHTML(panel, markup);
      fresh.innerHTML = to;
      return !panel.isEqualNode(fresh);
    }).map((to) => [from, to]));
  });
  assert.deepEqual(wrong.slice(0, 3), []);
});

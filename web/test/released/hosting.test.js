// Frozen: see docs/compatibility.md. The flags of the server and the builder, and the site's addresses.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { dist } from "../dist.js";
import { checkout, tempDir } from "../harness.js";
import { engine, released } from "./releases.js";

/** Starts the server of make dist, and returns the URL that it prints. */
async function start(t, ...flags) {
  const server = spawn(dist("signwright"), flags, { cwd: tempDir(), stdio: ["ignore", "pipe", "inherit"] });
  t.after(() => server.kill("SIGKILL"));
  let printed = "";
  for await (const chunk of server.stdout.iterator({ destroyOnReturn: false })) {
    const url = (printed += chunk).match(/(http:\S+)\s/)?.[1];
    if (url) return url;
  }
  assert.fail(`the server did not start with ${flags.join(" ")}`);
}

test("every page and stable file keeps its address", async (t) => {
  const root = await start(t, "-addr", "127.0.0.1:0");
  const get = async (address, type) => {
    assert.ok(existsSync(dist(`site/${address.replace(/(^|\/)$/, "$1index.html")}`)), `the site has no ${address}`);
    const response = await fetch(root + address);
    assert.deepEqual([address, response.status], [address, 200]);
    assert.match(response.headers.get("content-type"), type, address);
    return response.text();
  };
  const schemes = await (await engine()).schemes();
  for (const id of new Set(released.map(({ id }) => id))) {
    const { name } = schemes.find((scheme) => scheme.id === id);
    for (const address of [`${id}/`, `${id}/index.html`, `embed/${id}/`]) {
      assert.ok((await get(address, /html/)).match(/<title>.*<\/title>/)[0].includes(name), `${address} is not about ${name}`);
    }
  }
  for (const address of ["", "index.html", "custom/", "embed/custom/", "signwright.html"]) await get(address, /html/);
  for (const address of ["embed.js", "signwright.js", "sw.js"]) await get(address, /javascript/);
  for (const address of ["manifest.webmanifest", "package.json", "recipe.schema.json"]) JSON.parse(await get(address, /json/));

  assert.ok(existsSync(dist("site/404.html")));
  assert.equal((await fetch(`${root}no-such-page/`)).status, 404);
  assert.equal((await fetch(`${root}stripe`)).url, `${root}stripe/`);
  assert.equal((await fetch(root, { method: "HEAD" })).status, 200);
});

test("the server takes -addr and -dir", async (t) => {
  const free = createServer().listen(0, "127.0.0.1");
  await once(free, "listening");
  const address = `127.0.0.1:${free.address().port}`;
  await once(free.close(), "close");

  const dir = tempDir();
  cpSync(dist("site"), dir, { recursive: true });
  writeFileSync(join(dir, "mine.html"), "only in this folder");
  assert.equal(await start(t, "-addr", address, "-dir", dir), `http://${address}/`);
  assert.equal(await (await fetch(`http://${address}/mine.html`)).text(), "only in this folder");

  // The default port may be in use, so the help speaks for it.
  const { stdout, stderr } = spawnSync(dist("signwright"), ["-h"], { encoding: "utf8", timeout: 20_000 });
  assert.match(stdout + stderr, /127\.0\.0\.1:8080/);
});

test("the builder takes -all, -fast, -release and a folder", () => {
  const dir = tempDir();
  execFileSync("go", ["run", "./cmd/build-site", "-all", "-fast", "-release", "a-named-release", dir], { cwd: checkout });
  for (const name of ["signwright", "signwright.html"]) assert.ok(existsSync(join(dir, name)), name);
  assert.ok(readdirSync(dir).some((name) => /^signwright-.+\.tgz$/.test(name)));
  assert.ok(readFileSync(join(dir, "site/index.html"), "utf8").includes("a-named-release"));
});

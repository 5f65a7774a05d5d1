// Installs each package outside the checkout, and signs with it.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { dist, signsUploadcare } from "./dist.js";
import { browserTest, checkout, skipWithout, tempDir, which } from "./harness.js";
import { shows } from "./page.js";

// From Uploadcare's documentation.
const documented = "3cbc4d2cf91f80c1ba162b926f8a975e8bec7995";

const run = (cwd, program, args, env) =>
  execFileSync(program, args, { cwd, env: { ...process.env, ...env }, encoding: "utf8", stdio: "pipe" }).trim();

const readPage = (name) => readFileSync(join(checkout, `docs/${name}.md`), "utf8");
const firstBlock = (page, language) => page.match(new RegExp(`^\`{3}${language}\n(.*?)^\`{3}`, "ms"))[1];
const manual = readPage("command-line");
const [firstExample, printedRequest] = [firstBlock(readPage("javascript"), "js"), firstBlock(manual, "http")];

/** Returns a new project that holds the files and has installed the npm package. */
function project(files) {
  const dir = tempDir();
  for (const [name, text] of Object.entries({ "package.json": '{ "type": "module" }', ...files })) writeFileSync(join(dir, name), text);
  const tarball = readdirSync(dist()).find((name) => /^signwright-\d+\.\d+\.\d+\.tgz$/.test(name));
  run(dir, "npm", ["install", "--offline", "--no-audit", "--no-fund", "--cache", tempDir(), dist(tarball)]);
  return dir;
}

test("the npm package runs the manual's examples in Node", (t) => {
  if (!which("npm")) return skipWithout(t, "npm");
  const dir = project({
    "first.js": firstExample,
    "check.js": `import { load } from "signwright";
      const sw = await load();
      const [request] = (await sw.parse(process.argv[2])).requests;
      const { signature, expected } = await sw.verify({ request, inputs: { secret: "demoprivatekey" } });
      console.log(signature, expected);`,
  });
  assert.deepEqual(readdirSync(join(dir, "node_modules")).filter((name) => name[0] !== "."), ["signwright"]);
  for (const file of ["embed.js", "onepagecrm/index.html", "embed/onepagecrm/index.html", "signwright.html"]) {
    assert.ok(existsSync(join(dir, "node_modules/signwright/site", file)), file);
  }
  assert.equal(run(dir, "node", ["first.js"]), documented);

  assert.equal(run(dir, "node", ["check.js", printedRequest]), `match ${documented}`);
  assert.match(run(dir, "node", ["check.js", printedRequest.replace("limit=1", "limit=2")]), /^mismatch \w{40}$/);
});

test("the manual's one line checks a site's pages", () => {
  const check = (page) => {
    const cwd = tempDir();
    mkdirSync(join(cwd, "docs"));
    writeFileSync(join(cwd, "docs/page.md"), page);
    const { status, stdout } = spawnSync("/bin/sh", ["-c", manual.match(/^.* signwright verify .*$/m)[0]], { cwd, env: { PATH: dist() }, encoding: "utf8" });
    return `${status} ${stdout}`;
  };
  assert.match(check(manual), /^0 .*The signature matches.*\n1 checked/);
  assert.match(check(manual.replace("GET /files/?limit=1", "GET /files/?limit=2")), /^1 docs\/page\.md:\d+: GET \S+limit=2\S+ Mismatch.*\n {2}Expected: \w{40}\n/);
  assert.match(check(""), /^1 Nothing was checked/);
});

test("the release has its checksums, and its program knows its version", (t) => {
  const [, version] = readFileSync(dist("site/index.html"), "utf8").match(/data-version="([^"]+)"/);
  assert.ok(run(dist(), dist("signwright"), ["--version"]).includes(version));
  if (!which("sha256sum")) return skipWithout(t, "sha256sum");
  assert.match(run(dist(), "sha256sum", ["-c", "SHA256SUMS"]), /^signwright\.html: /m);
});

test("the declarations fit a typed program, and what the engine really returns", async (t) => {
  const tsc = join(checkout, "web/node_modules/typescript/bin/tsc");
  if (!existsSync(tsc)) return skipWithout(t, "typescript (npm ci in web/)");
  const sw = await (await import(pathToFileURL(dist("site/signwright.js")))).load();
  const schemes = await sw.schemes();
  const { example } = schemes.find(({ id }) => id === "uploadcare");
  const signed = await sw.sign(example);
  const wrong = { ...example, request: { ...signed.request, method: "PUT" } };
  const results = {
    "SchemeInfo[]": schemes, Signed: signed, Verdict: await sw.verify(wrong), Parsed: await sw.parse("curl example.com"),
    "Diagnosis[]": [await sw.diagnose(wrong), await sw.diagnose({ ...wrong, theirMessage: "GET" })],
    "(keyof sw.Signwright)[]": Object.keys(sw),
  };
  // As literals, a missing property and an undeclared one are both errors.
  const literal = (value) => JSON.stringify(value, (_, v) => (v instanceof Uint8Array ? "BYTES" : v)).replaceAll('"BYTES"', "new Uint8Array()");
  const dir = project({
    "typed.ts": `${firstExample}
      await fetch(request.url, request);
      const bytes: Uint8Array = steps[0].bytes;
      const valid: boolean = (await sw.verify({ request, inputs: { secret: "s" } })).valid;
      await sw.snippet({ scheme: "stripe", purpose: "verify", language: "python", framework: "flask" });
      const code: string = (await sw.snippet({ scheme: { version: 1, inputs: [{ id: "secret", secret: true }], steps: [{ id: "signature", value: { op: "value", param: "secret" } }] }, request, inputs: {}, language: "go" })).code;
      await sw.sign((await sw.schemes())[0].example);
      // @ts-expect-error
      await sw.sign({ request, inputs: {} });`,
    "results.ts": `import type * as sw from "signwright";\n${Object.entries(results)
      .map(([type, value], i) => `const result${i}: ${type.replace(/^\w/, "sw.$&")} = ${literal(value)};`).join("\n")}`,
  });
  const { status, stdout } = spawnSync("node", [tsc, "--strict", "--noEmit", "--module", "nodenext", "typed.ts", "results.ts"], { cwd: dir, encoding: "utf8" });
  assert.equal(status, 0, stdout);
});

browserTest("the npm package works under Vite, in development and built", async ({ t, context }) => {
  const vite = await import("vite");
  const root = project({
    "index.html": '<!doctype html><script type="module" src="/main.js"></script>',
    "main.js": firstExample.replace(/const sw[^]*/, "(async () => { $& document.body.textContent = signature; })();"),
  });
  const address = { host: "127.0.0.1", port: 0 };
  const config = () => ({ root, logLevel: "warn", server: address, preview: address });
  await vite.build(config());
  for (const start of [async () => (await vite.createServer(config())).listen(), () => vite.preview(config())]) {
    const server = await start();
    t.after(() => server.close());
    const page = await context.newPage();
    await page.goto(server.resolvedUrls.local[0]);
    await shows(page, "body", new RegExp(documented));
  }
});

/** Starts a server in an empty folder. Resolves to its URL, and a function that stops it and returns its log. */
async function start(t, binary, env) {
  const server = spawn(binary, ["-addr", "127.0.0.1:0"], { cwd: tempDir(), env: { ...process.env, ...env } });
  let log = "";
  server.stderr.on("data", (text) => (log += text));
  const closed = once(server, "close");
  const stop = async () => (server.kill("SIGKILL"), await closed, log);
  t.after(stop);
  for await (const line of createInterface(server.stdout)) return { url: line.match(/http:\S+/)[0], stop };
  throw new Error(await stop());
}

const withoutGo = { PATH: "" };

browserTest("the server of make dist needs nothing else", async ({ t, open }) => {
  const binary = join(tempDir(), "signwright");
  cpSync(dist("signwright"), binary);
  const { url, stop } = await start(t, binary, withoutGo);
  await signsUploadcare(await open(`${url}uploadcare/`));
  assert.equal(await stop(), "");
});

test("a plain build finds its checkout from any folder, or says why not", async (t) => {
  const binary = join(tempDir(), "signwright");
  run(checkout, "go", ["build", "-o", binary, "."]);
  const { url } = await start(t, binary);
  assert.match(await (await fetch(`${url}uploadcare/`)).text(), new RegExp(documented));
  await assert.rejects(start(t, binary, withoutGo), /needs Go/);

  run(checkout, "go", ["build", "-trimpath", "-o", binary, "."]);
  await assert.rejects(start(t, binary), /start it in a checkout/);
});

/** Commits the working tree to a new repository, and returns the settings that lead go install there. */
function publish() {
  const [repository, home] = [tempDir(), tempDir()];
  for (const file of run(checkout, "git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]).split("\0")) {
    if (file && existsSync(join(checkout, file))) cpSync(join(checkout, file), join(repository, file));
  }
  const git = { GIT_CONFIG_GLOBAL: join(home, "gitconfig"), GIT_CONFIG_NOSYSTEM: "1" };
  writeFileSync(git.GIT_CONFIG_GLOBAL, `[user]\nname = test\nemail = test@example.com
    [url "${pathToFileURL(repository)}"]\ninsteadOf = https://github.com/signwright/signwright\n`);
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Test"]]) run(repository, "git", args, git);
  return { commit: run(repository, "git", ["rev-parse", "HEAD"], git), git };
}

/** Returns a module cache of its own, which borrows the dependencies of the usual one. */
function moduleCache() {
  const [usual, own] = [run(checkout, "go", ["env", "GOMODCACHE"]), tempDir()];
  const format = "{{with .Module}}{{if not .Main}}{{.Dir}}{{end}}{{end}}";
  const needs = (program, env) => run(checkout, "go", ["list", "-deps", "-f", format, program], env).split(/\n+/);
  for (const folder of new Set([...needs("."), ...needs("./wasm/...", { GOOS: "js", GOARCH: "wasm" })])) {
    const downloads = join("cache/download", folder.slice(usual.length).split("@")[0]);
    mkdirSync(join(own, downloads, ".."), { recursive: true });
    symlinkSync(join(usual, downloads), join(own, downloads));
  }
  return own;
}

browserTest("go install gives a command line that needs no site, and a server that builds the site once", async ({ t, open }) => {
  if (!which("git") || !existsSync(join(checkout, ".git"))) return skipWithout(t, "git, with a clone to read,");
  const { commit, git } = publish();
  const [bin, cache] = [tempDir(), tempDir()];
  const env = {
    GOMODCACHE: moduleCache(), GOCACHE: run(checkout, "go", ["env", "GOCACHE"]), HOME: cache, XDG_CACHE_HOME: cache,
    GOFLAGS: "-modcacherw", GOPROXY: "off", GOSUMDB: "off",
  };
  // With -trimpath the build cache serves, and the binary cannot know its source's folder.
  run(bin, "go", ["install", "-trimpath", `github.com/signwright/signwright@${commit}`],
    { ...env, ...git, GOBIN: bin, GOPRIVATE: "github.com/signwright/signwright" });
  const binary = join(bin, "signwright");

  const home = tempDir();
  const offline = { ...withoutGo, HOME: home, XDG_CACHE_HOME: home, SIGNING_SECRET: "demoprivatekey" };
  assert.match(run(bin, binary, ["verify", join(checkout, "docs/command-line.md")], offline), /1 valid, 0 failed/);
  assert.ok(run(bin, binary, ["--version"], offline).includes(commit.slice(0, 12)));
  assert.deepEqual(readdirSync(home), []);

  const first = await start(t, binary, env);
  await signsUploadcare(await open(`${first.url}uploadcare/`));
  const [, kept] = (await first.stop()).match(/^Building the site from source…\nCached it .* in (.+)\n$/);

  const second = await start(t, binary, { ...env, ...withoutGo });
  await signsUploadcare(await open(`${second.url}uploadcare/`));
  assert.equal(await second.stop(), "");

  truncateSync(kept, 1000);
  await assert.rejects(start(t, binary, { ...env, ...withoutGo }), /Building the site[^]*needs Go/);
});

// Frozen: see docs/compatibility.md. The npm package's exports and declarations.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { dist } from "../dist.js";
import { checkout, skipWithout, tempDir } from "../harness.js";
import { first } from "./releases.js";

const project = tempDir();

function run(program, ...args) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd: project, encoding: "utf8", timeout: 60_000 });
  assert.equal(status, 0, error ?? stdout + stderr);
  return stdout.trim();
}

mkdirSync(join(project, "node_modules/signwright"), { recursive: true });
const tarball = readdirSync(dist()).find((name) => /^signwright-.+\.tgz$/.test(name));
run("tar", "-xzf", dist(tarball), "--strip-components=1", "-C", "node_modules/signwright");

test("the package signs, lets Node end, and keeps its exports", () => {
  const { request, inputs, time, signature } = first("uploadcare").calls[0];
  writeFileSync(join(project, "sign.mjs"), `
    import { load } from "signwright";
    console.log((await (await load()).sign(${JSON.stringify({ scheme: "uploadcare", request, inputs, time })})).signature);`);
  assert.equal(run(process.execPath, "sign.mjs"), signature);

  const files = ["embed.js", "package.json", "site/index.html", "site/signwright.js", "site/embed/onepagecrm/index.html"];
  for (const conditions of ["node", "browser"]) {
    run(process.execPath, `--conditions=${conditions}`, "-e", `["", ...${JSON.stringify(files)}].forEach((file) => require.resolve(path.posix.join("signwright", file)))`);
  }
});

test("a typed program keeps compiling", (t) => {
  const tsc = join(checkout, "web/node_modules/typescript/bin/tsc");
  if (!existsSync(tsc)) return skipWithout(t, "typescript (npm ci in web/)");
  cpSync(new URL("program.mts", import.meta.url), join(project, "program.mts"));
  run(process.execPath, tsc, "--strict", "--noEmit", "--skipDefaultLibCheck", "--module", "nodenext", "program.mts");
});

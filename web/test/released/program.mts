// Frozen: see docs/compatibility.md. A user's program, which must keep compiling against the package.
import { load } from "signwright";
import type * as api from "signwright";

/** Compiles if the value fits the type, and is not `any`. */
const is = <T,>() => <V extends T>(value: V, ..._: 0 extends 1 & V ? [never] : []) => value;

const sw: api.Signwright = await load();

// What a program may pass.
const bytes: api.Bytes[] = ["text", new Uint8Array()];
const expressions: api.Expression[] = ["text", 1, { op: "body" }, { op: "encode", param: "hex", args: ["text", { op: "body" }] }];
const recipe: api.Recipe = {
  version: 1, id: "id", name: "name", other: true,
  inputs: [{ id: "keyId" }, { id: "secret", label: "label", secret: true, required: true, other: true }],
  steps: [{ id: "mac", value: expressions[0] }, { id: "signature", label: "label", note: "note", value: expressions[1] }],
  fields: [{ in: "header", name: "name", value: "value", other: true }],
};
const schemes: api.Scheme[] = ["id", recipe, { version: 1, inputs: [], steps: [] }];
const inputs: api.Inputs = { secret: "text", option: true, absent: undefined };
const requests: api.Request[] = [
  { method: "GET", url: "url" },
  { method: "GET", url: "url", headers: [["name", "value"]] as const, body: bytes[0] },
  { method: "GET", url: "url", headers: [] as string[][] },
  { method: "GET", url: "url", headers: { name: "value" } },
];
const [scheme, request] = [schemes[0], requests[0]];
const languages: api.Language[] = ["bash", "csharp", "go", "java", "javascript", "objective-c", "php", "powershell", "python", "ruby"];
const toSign: api.SignArgument[] = [{ scheme, request, inputs }, { scheme, request, inputs, time: "time", refresh: true }];
const toVerify: api.VerifyArgument[] = [{ request, inputs }, { scheme, request, inputs, now: "time", signature: "text" }];
const toDiagnose: api.DiagnoseArgument[] = [toVerify[0], { scheme, request, inputs, now: "time", signature: "text", theirMessage: bytes[0] }];
const toPrint: api.SnippetArgument[] = [{ scheme, request, language: languages[0] }, { scheme, request, inputs, language: "go" }];

// What it may read.
type Request = { method: string; url: string; headers: [string, string][]; body: Uint8Array };
type Step = { id: string; label: string; note: string; bytes: Uint8Array; secret: boolean };
type Warning = { code: string; message: string; field: string; refusal: boolean };
type Verdict = {
  scheme: string; valid: boolean; expected: string; given: string; notes: string[]; steps: Step[]; warnings: Warning[];
  signature: "match" | "mismatch" | "malformed" | "missing"; freshness: "fresh" | "stale" | "future" | "unknown";
};

const [info]: api.SchemeInfo[] = is<{
  id: string; name: string; group: string; summary: string; recipe: api.Recipe;
  inputs: { id: string; label: string; secret: boolean; required: boolean; default: string; choices: string[] }[];
  example: { scheme: string; request: Request; inputs: Record<string, string>; time: string };
}[]>()(await sw.schemes());
await sw.sign({ ...info.example, scheme: { ...info.recipe, steps: [...info.recipe.steps, ...recipe.steps] } });

const signed: api.Signed = is<{ request: Request; signature: string; steps: Step[]; warnings: Warning[] }>()(await sw.sign(toSign[0]));
const parts: [api.ExactRequest, api.Step[], api.Warning[]] = [signed.request, signed.steps, signed.warnings];
await fetch(parts[0].url, parts[0]);
await sw.verify({ request: signed.request, inputs });

const verdict: api.Verdict = is<Verdict>()(await sw.verify(toVerify[0]));
const statuses: (typeof verdict.signature)[] = ["match", "mismatch", "malformed", "missing"];
const ages: (typeof verdict.freshness)[] = ["fresh", "stale", "future", "unknown"];

const parsed: api.Parsed = is<{ format: string; requests: Request[]; warnings: Warning[] }>()(await sw.parse(bytes[0]));
is<string | undefined>()(parsed.requests[0].time);
is<number | undefined>()(parsed.warnings[0].request);

const diagnosis: api.Diagnosis = is<{
  tried: number; ruledOut: string[]; next: string[]; cutShort: string; verdict: Verdict; warnings: Warning[];
  causes: { confidence: "confirmed" | "likely"; mistakes: { id: string; explanation: string; fix: string }[]; steps: Step[]; secretUntested: boolean }[];
  comparison: { theirs: Uint8Array; secret: boolean; step: string; offset: number; field: string; fault: string; explanation: string } | null;
}>()(await sw.diagnose(toDiagnose[0]));
const findings: [api.Cause[], api.Comparison | null] = [diagnosis.causes, diagnosis.comparison];
const confidences: api.Cause["confidence"][] = ["confirmed", "likely"];

const snippet: api.Snippet = is<{ language: api.Language; filename: string; code: string }>()(await sw.snippet(toPrint[0]));

const codes: api.ErrorCode[] = [
  "missing-input", "invalid-input", "too-large", "unknown-scheme", "ambiguous-scheme", "invalid-recipe",
  "unreadable-paste", "engine-unavailable", "engine-stopped", "internal",
];
await sw.schemes().catch((error: api.SignwrightError) => [is<Error & { code: api.ErrorCode }>()(error), is<string | undefined>()(error.field)]);

/** Starts an engine. It does not keep a Node process alive. */
export function load(): Promise<Signwright>;

/** Bad input rejects with a {@link SignwrightError}, and the engine answers the next call as usual. */
export interface Signwright {
  schemes(): Promise<SchemeInfo[]>;
  sign(argument: SignArgument): Promise<Signed>;
  verify(argument: VerifyArgument): Promise<Verdict>;
  /** Reads requests from a command, raw HTTP, a log or a HAR file. */
  parse(textOrBytes: Bytes): Promise<Parsed>;
  /** Answers from any paste: a request, a log or an error. */
  explain(argument: ExplainArgument): Promise<Answer>;
  /** Works out an unknown API's rule from one signed request and its secret. */
  discover(argument: DiscoverArgument): Promise<Discovery>;
  /** Finds out why a signature is wrong. */
  diagnose(argument: DiagnoseArgument): Promise<Diagnosis>;
  /** Writes a whole program that signs the request, or one that verifies the scheme. It reads its secrets from the environment. */
  snippet(argument: SnippetArgument | VerifierArgument): Promise<Snippet>;
}

/** A string stands for its UTF-8. */
export type Bytes = string | Uint8Array;

/** A scheme's id, or a recipe: in the text syntax, as an object or as JSON text. */
export type Scheme = string | Recipe;

/** A scheme as data. The site's `recipe.schema.json` describes every property. */
export interface Recipe {
  /** 1, or 2 for a recipe that has what version 1 lacks, such as lists of pairs. */
  version: number;
  id?: string;
  name?: string;
  inputs: readonly { id: string; label?: string; secret?: boolean; required?: boolean; [property: string]: unknown }[];
  /** The last is `signature`. */
  steps: readonly { id: string; label?: string; note?: string; value: Expression }[];
  fields?: readonly { in: string; name: string; value: string; [property: string]: unknown }[];
  [property: string]: unknown;
}

/** Fixed text, a number, or an operation on other values. */
export type Expression = string | number | { op: string; param?: string; args?: readonly Expression[] };

/** By id: `secret`, `keyId`, and the others that `schemes()` lists. Only an option may be a boolean. */
export type Inputs = Record<string, string | boolean | undefined>;

export interface Request {
  method: string;
  /** Exactly as it is sent. */
  url: string;
  /** Pairs of name and value, in order and with their case kept, or an object. */
  headers?: readonly (readonly string[])[] | Record<string, string>;
  body?: Bytes;
}

/** A request as the engine returns it. */
export interface ExactRequest {
  method: string;
  url: string;
  headers: [name: string, value: string][];
  body: ReturnType<typeof Uint8Array.of>;
}

export interface Step {
  /** Every HMAC scheme has `key`, `message`, `mac` and `signature`. */
  id: string;
  label: string;
  bytes: Uint8Array;
  note: string;
  /** Whether the bytes give a secret away. */
  secret: boolean;
}

export interface Warning {
  code: string;
  message: string;
  /** The input that it is about, or "". */
  field: string;
  /** Whether the service may refuse the request for this, even with the right signature. */
  refusal: boolean;
}

export interface SchemeInfo {
  id: string;
  name: string;
  group: string;
  summary: string;
  /** Other names under which people look for it, such as services that use it. */
  aliases: string[];
  inputs: { id: string; label: string; secret: boolean; required: boolean; default: string; choices: string[] }[];
  example: { scheme: string; request: ExactRequest; inputs: Record<string, string>; time: string };
  /** A copy to change, and to pass as a `scheme`. */
  recipe: Recipe;
  /** The same in the text syntax, which is also a `scheme`. */
  text: string;
}

export interface SignArgument {
  scheme: Scheme;
  request: Request;
  inputs: Inputs;
  /** RFC 3339. The default is now. */
  time?: string;
  /** Write the date, timestamp and nonce anew, even if the request carries them. */
  refresh?: boolean;
}

export interface Signed {
  /** Ready to send. */
  request: ExactRequest;
  /** The encoded MAC alone, without any prefix or URL-encoding. */
  signature: string;
  steps: Step[];
  warnings: Warning[];
}

export interface VerifyArgument {
  /** The default is to detect it from the request. */
  scheme?: Scheme;
  request: Request;
  inputs: Inputs;
  /** RFC 3339. The default is now. */
  now?: string;
  /** A signature that the request does not carry. */
  signature?: string;
}

export interface Verdict {
  scheme: string;
  /** The signature matches, and the request is neither stale nor future. */
  valid: boolean;
  signature: "match" | "mismatch" | "malformed" | "missing";
  freshness: "fresh" | "stale" | "future" | "unknown";
  expected: string;
  given: string;
  notes: string[];
  steps: Step[];
  warnings: Warning[];
}

export interface Parsed {
  format: string;
  /** `time` is when the request was sent, where the text says. */
  requests: (ExactRequest & { time?: string })[];
  /** `request` is the index of the request that a warning is about. */
  warnings: (Warning & { request?: number })[];
}

export interface DiagnoseArgument extends VerifyArgument {
  /** The message that the other side signed. */
  theirMessage?: Bytes;
  /** Your side, for which the causes are worded. The default is "verifier" for a webhook, and otherwise "signer". */
  side?: Side;
}

export type Side = "signer" | "verifier";

/** Who has to change something. "transit" is a proxy, or whatever else lies between the two sides. */
export type Fault = Side | "transit" | "unknown";

/** A search can take seconds. It lets other code run meanwhile. */
export interface SearchOptions {
  /** Ends the search, which then rejects with the signal's reason. */
  signal?: { readonly aborted: boolean; throwIfAborted(): void };
  /** Is called about 40 times a second. In `explain` it counts from the start again for each part of the work. */
  onProgress?: (done: number, total: number) => void;
}

export interface DiscoverArgument extends SearchOptions {
  request: Request;
  /** The `secret`, and perhaps `keyId` and other values that may be signed but are not sent. */
  inputs: Inputs;
  /** One that the request does not carry, or the one of its values that is the signature. */
  signature?: string;
  /** More requests that are signed the same way, at most 16. */
  others?: readonly Request[];
  /** The string that was signed, where a log or an error gives it. */
  theirMessage?: Bytes;
}

export interface Discovery {
  /** Simplest first. The requests cannot tell them apart. */
  found: Find[];
  tried: number;
  /** What was left untried for the request's size, or "". */
  cutShort: string;
  /** What the requests leave open or, where nothing is found, what was tried. */
  notes: string[];
  /** What would help. */
  next: string[];
}

export interface Find {
  /** Every call takes it as its `scheme`. It holds no secret. */
  recipe: Recipe;
  /** The same in the text syntax. */
  text: string;
  /** The id of a built-in scheme with the same rule. */
  scheme: string | null;
  /** The rule in words. */
  summary: string;
  steps: Step[];
}

export type ExplainArgument = ({ text: Bytes } | { request: Request }) & SearchOptions & {
  /** May lack the secret. */
  inputs?: Inputs;
  scheme?: Scheme;
  /** When the request was received, for evidence that does not say. With neither, age is never a cause. */
  now?: string;
  side?: Side;
  /** One that the evidence does not carry. */
  signature?: string;
  /** The digest that your own code gave. */
  computed?: string;
  /** More of your secrets to try, at most 32. */
  otherSecrets?: readonly string[];
};

export interface Answer {
  answer: "valid" | "explained" | "incomplete" | "unexplained";
  /** A secret can be proved right, but never wrong. */
  secret: "right" | "unknown";
  headline: string;
  fault: Fault;
  /** The id of a built-in scheme. */
  scheme: string | null;
  /** A rule that was worked out from the evidence. */
  recipe: Recipe | null;
  request: ExactRequest | null;
  /** The computation that reproduces the request's signature, if there is one. */
  steps: Step[];
  /** Where a second digest is explained, the first one's steps reproduce that digest. */
  causes: Cause[];
  missing: { code: string; message: string }[];
  warnings: Warning[];
  /** What to try or capture. */
  next: string[];
}

export interface Diagnosis {
  /** Best first. */
  causes: Cause[];
  tried: number;
  ruledOut: string[];
  next: string[];
  /** What was left untried for the request's size, or "". */
  cutShort: string;
  comparison: Comparison | null;
  verdict: Verdict;
  warnings: Warning[];
}

export interface Cause {
  /** "confirmed" means that the steps reproduce the given signature exactly. */
  confidence: "confirmed" | "likely";
  mistakes: { id: string; explanation: string; fix: string }[];
  steps: Step[];
  /** Whether the cause leaves open that the secret is wrong too. */
  secretUntested: boolean;
  fault: Fault;
  /** The cause in a few words. */
  headline: string;
}

/** Where `theirMessage` first differs from ours. */
export interface Comparison {
  theirs: Uint8Array;
  secret: boolean;
  step: string;
  offset: number;
  field: string;
  fault: string;
  explanation: string;
}

export type Language =
  | "bash" | "csharp" | "go" | "java" | "javascript" | "objective-c" | "php" | "powershell" | "python" | "ruby";

export interface SnippetArgument {
  scheme: Scheme;
  request: Request;
  inputs?: Inputs;
  language: Language;
  purpose?: "sign";
}

/** The frameworks of each language that has a verifier. The first is the default. */
export interface Frameworks {
  csharp: "httplistener";
  go: "net/http";
  java: "httpserver";
  javascript: "node" | "express" | "fetch" | "lambda";
  php: "plain";
  python: "wsgi" | "flask" | "django" | "lambda";
  ruby: "rack";
}

export type VerifierArgument = {
  [L in keyof Frameworks]: { scheme: Scheme; purpose: "verify"; language: L; framework?: Frameworks[L]; request?: Request; inputs?: Inputs };
}[keyof Frameworks];

export interface Snippet {
  language: Language;
  filename: string;
  code: string;
}

export type ErrorCode =
  | "missing-input" | "invalid-input" | "too-large" | "unknown-scheme" | "ambiguous-scheme" | "invalid-recipe"
  | "unreadable-paste" | "no-snippet" | "engine-unavailable" | "engine-stopped" | "internal";

export interface SignwrightError extends Error {
  code: ErrorCode;
  /** The input at fault, where there is one. */
  field?: string;
  /** Where the fault is in a recipe in the text syntax, counted from 1. */
  line?: number;
  column?: number;
}

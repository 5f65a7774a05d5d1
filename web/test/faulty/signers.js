// Signs requests as Node programs do, and prints them as JSON for signing/diagnose/oracle_test.go.
import { createHash, createHmac } from "node:crypto";
import { stringify } from "node:querystring";

const time = new Date("2024-03-15T12:00:00.250Z");
const date = time.toUTCString();
const data = { title: "Smörgås 🎉", link: "https://example.com/?a=1&b=2", 10: 1, size: 2.5, list: [{}, []] };
const json = JSON.stringify(data);
const params = { q: "it's (a) b*~", tags: "x,y" };
const query = stringify(params);

const hash = (name, value) => createHash(name).update(value).digest("hex");

// Each scheme gives its message and its headers. `signed` is what the signer saw of the request.
const schemes = {
  onshape: {
    url: "https://cad.onshape.com/api/documents", hash: "sha256", output: "base64",
    message: ({ method, type, url, stamp = date }) =>
      `${[method, "n0nceN0nceN0nceN0nce", stamp, type, url.pathname, url.search.slice(1)].map(String).join("\n")}\n`.toLowerCase(),
    headers: (signature) => ({ Date: date, "On-Nonce": "n0nceN0nceN0nceN0nce", Authorization: `On exampleAccessKey5:HmacSHA256:${signature}` }),
  },
  coredination: {
    url: "https://app.coredination.net/api/1/job", hash: "sha1", output: "base64",
    message: ({ method, url, stamp = +time }) => `${method}_${stamp}_${url.pathname.slice("/api/1".length)}${url.search}`,
    headers: (signature) => ({ "API-Key": "example-api-key-5", "API-Signature-Timestamp": `${+time}`, "API-Signature": signature }),
  },
  onepagecrm: {
    url: "https://app.onepagecrm.com/api/v3/notes.json", hash: "sha256", output: "hex",
    secret: "exampleKey55+/8AexampleKey55+/8AexampleKey0=", key: (secret) => Buffer.from(secret, "base64"),
    message: ({ method, url, body, stamp = 1710504000 }) =>
      ["example-user-5", stamp, method, hash("sha1", url.origin + url.pathname + url.search), hash("sha1", body)].join("."),
    headers: (signature) => ({ "X-OnePageCRM-UID": "example-user-5", "X-OnePageCRM-TS": "1710504000", "X-OnePageCRM-Auth": signature }),
  },
  onlyoffice: {
    url: "https://office.example.com/apisystem/portal/get", hash: "sha1", output: "base64",
    message: ({ stamp = "20240315120000" }) => `${stamp}\nabc`,
    headers: (signature) => ({ Authorization: `ASC abc:20240315120000:${signature}` }),
  },
  uploadcare: {
    url: "https://api.uploadcare.com/files/", hash: "sha1", output: "hex",
    message: ({ method, body, type, url, stamp = date }) => `${method}\n${hash("md5", body)}\n${type}\n${stamp}\n${url.pathname}${url.search}`,
    headers: (signature) => ({ Accept: "application/vnd.uploadcare-v0.7+json", Date: date, Authorization: `Uploadcare examplepublickey5:${signature}` }),
  },
};

// A mistake's name starts with the families that describe it fairly.
const mistakes = {
  "body: JSON.stringify with 2": { signed: { body: JSON.stringify(data, null, 2) } },
  "body: JSON.stringify with a tab": { signed: { body: JSON.stringify(data, null, "\t") } },
  "body: parsed by middleware": { sent: { body: JSON.stringify(data, null, 4) }, signed: { body: json } },
  "body: numbers parsed by middleware": { sent: { body: '{"price": 10.0, "n": 1e3}' }, signed: { body: JSON.stringify({ price: 10.0, n: 1e3 }) } },
  "body: stringified twice": { signed: { body: JSON.stringify(json) } },
  "body: sent stringified twice": { sent: { body: JSON.stringify(json) }, signed: { body: json } },
  "body: the object in a template": { signed: { body: `${data}` } },
  "body: querystring against URLSearchParams": {
    sent: { type: "application/x-www-form-urlencoded", body: `${new URLSearchParams(params)}` }, signed: { body: query },
  },
  "charset: the binary encoding": { sent: { body: '{"a":"Smörgås"}' }, signed: { body: Buffer.from('{"a":"Smörgås"}', "binary") } },
  "charset: the binary encoding of wide characters": { signed: { body: Buffer.from(json, "binary") } },
  "charset: normalize": { signed: { body: json.normalize("NFD") } },
  "charset body: a binary body read as text": {
    sent: { type: "image/png", body: Buffer.from("89504e47ff00c3", "hex") }, signed: { body: Buffer.from("89504e47ff00c3", "hex").toString() },
  },
  "url: URLSearchParams signed": { signed: { search: `?${new URLSearchParams(params)}` } },
  "url: URLSearchParams sent": { sent: { search: `?${new URLSearchParams(params)}` }, signed: { search: `?${query}` } },
  "url: decodeURIComponent": { signed: { search: `?${decodeURIComponent(query)}` } },
  "url: encodeURI of an encoded URL": { signed: { search: encodeURI(`?${query}`) } },
  "url: an apostrophe escaped by fetch": { sent: { search: new URL(`https://example.com/?${query}`).search }, signed: { search: `?${query}` } },
  "field: an undefined Content-Type": { sent: { type: "" }, signed: { type: undefined }, only: ["onshape", "uploadcare"] },
  "case: the method of axios": { signed: { method: "post" } },
  "time: toISOString": { signed: { stamp: new Date("2024-03-15T12:00:00Z").toISOString() }, only: ["onshape", "uploadcare"] },
  "time: months from zero": { signed: { stamp: `2024${`${time.getUTCMonth()}`.padStart(2, "0")}15120000` }, only: ["onlyoffice"] },
  "time: Date.now() / 1000 rounded up": { signed: { stamp: Math.ceil(time / 1000) }, only: ["onepagecrm"] },
  "key: an unset variable": { key: () => `${process.env.NO_SUCH_VARIABLE}`, untested: true },
  "key: Buffer.from with base64": { key: (secret) => Buffer.from(secret, "base64") },
  "key: atob": { key: atob, only: ["onepagecrm"] },
  "key: Buffer.toString": { key: (secret) => Buffer.from(secret, "base64").toString(), only: ["onepagecrm"] },
  "key: an unset variable, decoded": { key: () => Buffer.from("undefined", "base64"), untested: true, only: ["onepagecrm"] },
  "encoding: btoa of the hex": { output: (mac) => btoa(mac.toString("hex")) },
  "encoding: toString(16) of each byte": { output: (mac) => [...mac].map((byte) => byte.toString(16)).join(""), only: ["onepagecrm", "uploadcare"] },
  "encoding: encodeURIComponent": { output: (mac) => encodeURIComponent(mac.toString("base64")), only: ["onshape", "coredination", "onlyoffice"] },
};

function sign(scheme, secret, request, { key = scheme.key ?? String, output = (mac) => mac.toString(scheme.output) } = {}) {
  const { origin, pathname } = new URL(scheme.url);
  const message = scheme.message({ ...request, url: { origin, pathname, search: request.search } });
  return output(createHmac(scheme.hash, key(secret)).update(message).digest());
}

for (const [id, scheme] of Object.entries(schemes)) {
  const secret = scheme.secret ?? "example-Node-secret-55";
  for (const [name, mistake] of [["right", {}], ...Object.entries(mistakes)]) {
    if (mistake.only && !mistake.only.includes(id)) continue;
    const sent = { method: "POST", type: "application/json", body: json, search: `?${query}`, ...mistake.sent };
    const signature = sign(scheme, secret, { ...sent, ...mistake.signed }, mistake);
    if (name !== "right" && signature === sign(scheme, secret, sent)) continue;
    const headers = Object.entries({ ...scheme.headers(signature), ...(sent.type && { "Content-Type": sent.type }) });
    console.log(JSON.stringify({
      group: name === "right" ? "right" : "single", name: `${id}/${name}`, scheme: id, secret, now: time, signature,
      families: [name.split(":")[0].split(" ")], untested: mistake.untested,
      request: {
        method: sent.method, url: scheme.url + sent.search, body: Buffer.from(sent.body).toString("base64"),
        headers: headers.map(([name, value]) => ({ name, value })),
      },
    }));
  }
}

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["static/*.js"], ignores: ["static/{sw,worker}.js"], languageOptions: { globals: globals.browser } },
  { files: ["static/worker.js"], languageOptions: { globals: globals.worker } },
  { files: ["static/sw.js"], languageOptions: { globals: globals.serviceworker } },
  // The build joins these to the scripts that use them, so they are not modules.
  { files: ["static/*.js"], ignores: ["static/{boot,signwright}.js"], languageOptions: { sourceType: "script" } },
  // Tests and benchmarks run in Node, and hand functions to the browser.
  { files: ["{test,bench}/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];

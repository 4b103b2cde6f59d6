import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/.*", "build", "blockpost-data", "test-results"] },
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    languageOptions: { globals: { ...globals.browser, Plotly: "readonly" } },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-unused-vars": ["error", { ignoreRestSiblings: true }],
      "prefer-const": "error",
      // Each is a global of the browser, which a forgotten variable would silently become.
      "no-restricted-globals": ["error", "event", "name", "length", "status", "top", "open", "close", "stop", "closed", "parent"],
    },
  },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];

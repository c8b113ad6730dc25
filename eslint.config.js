import { fileURLToPath } from "node:url";
import js from "@eslint/js";
import svelte from "eslint-plugin-svelte";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { folderImports } from "./scripts/lint/folder-imports.js";
import { findRings } from "./scripts/lint/rings.js";
import { VACUOUS_ASSERTIONS } from "./scripts/lint/vacuous-assertions.js";

export default defineConfig(
  // The TypeScript files among these are AssemblyScript.
  globalIgnores([
    "out/",
    "dist/",
    "resources/",
    "bench/kernels/",
    "test/fixtures/",
    "**/*.as.ts",
    "**/*.generated.*",
  ]),
  js.configs.recommended,
  typescript.configs.recommended,
  svelte.configs.recommended,
  svelte.configs.prettier,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    plugins: { scoria: { rules: { "folder-imports": folderImports } } },
    rules: {
      "scoria/folder-imports": ["error", findRings(fileURLToPath(new URL(".", import.meta.url)))],
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["**/*.svelte", "**/*.svelte.ts"],
    languageOptions: { parserOptions: { parser: typescript.parser, extraFileExtensions: [".svelte"] } },
    // The type check finds undefined names, and knows the types that this rule does not.
    rules: { "no-undef": "off", "svelte/prefer-svelte-reactivity": "off" },
  },
  {
    files: ["{src,bench,corpus,scripts}/**/*.{ts,svelte}"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["bin/*.js"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  { files: ["test/**/*.ts"], rules: { "no-restricted-syntax": ["error", ...VACUOUS_ASSERTIONS] } },
);

import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { svelte } from "@sveltejs/vite-plugin-svelte";
import { defineConfig } from "electron-vite";

/** Workers and child processes, which src/main/base/locations.ts finds by their file names. */
const children = readdirSync("src/main", { recursive: true, encoding: "utf8" })
  .filter((file) => /-(worker|process)\.ts$/.test(file))
  .map((file) => [basename(file, ".ts"), join("src/main", file)]);

/** On a busy machine this advice appears in every build. */
const checks = { bundlerTimings: false };

export default defineConfig({
  main: {
    build: {
      // The command line runs on plain Node.
      target: "node20",
      externalizeDeps: {
        // One bundled file loads much faster than these packages' many small ones.
        exclude: ["zod", "jsonc-parser", "devalue", "birpc", "commander", "chardet"],
        // It is native, and optional, which the default list overlooks.
        include: ["@napi-rs/canvas"],
      },
      rolldownOptions: {
        input: {
          desktop: "src/main/desktop/main.ts",
          cli: "src/main/cli/main.ts",
          index: "src/index.ts",
          compiler: "src/compiler.ts",
          ...Object.fromEntries(children),
        },
        checks,
        preserveEntrySignatures: "allow-extension",
        output: { format: "es", entryFileNames: "[name].js", chunkFileNames: "chunks/[name]-[hash].js" },
      },
    },
  },
  preload: {
    // A sandboxed preload script must be one CommonJS file.
    build: { rolldownOptions: { output: { format: "cjs", entryFileNames: "[name].cjs" } } },
  },
  renderer: {
    plugins: [svelte({ configFile: false })],
    // The content security policy allows no `data:` fonts.
    build: {
      assetsInlineLimit: 0,
      minify: true,
      reportCompressedSize: false,
      chunkSizeWarningLimit: 2000,
      rolldownOptions: { checks },
    },
  },
});

import { svelte } from "@sveltejs/vite-plugin-svelte";
import { defineConfig } from "electron-vite";
import { ASSEMBLYSCRIPT_PATHS, copyAssemblyScript } from "./scripts/build-assemblyscript.ts";
import { BUNDLED_PACKAGES, buildProcesses, entriesNamed } from "./scripts/build-processes.ts";

/** On a busy machine this advice appears in every build. */
const checks = { bundlerTimings: false };

export default defineConfig({
  main: {
    plugins: [copyAssemblyScript(), buildProcesses()],
    build: {
      // The library and the workers run on plain Node.
      target: "node20",
      externalizeDeps: {
        exclude: BUNDLED_PACKAGES,
        // The default list overlooks the first, which is optional, and the second, which is copied.
        include: ["@napi-rs/canvas", "assemblyscript"],
      },
      rolldownOptions: {
        input: {
          desktop: "src/main/desktop/main.ts",
          index: "src/index.ts",
          compiler: "src/compiler.ts",
          ...entriesNamed("worker"),
        },
        checks,
        preserveEntrySignatures: "allow-extension",
        output: {
          format: "es",
          entryFileNames: "[name].js",
          chunkFileNames: "chunks/[name]-[hash].js",
          paths: ASSEMBLYSCRIPT_PATHS,
          // The polyfill would import from Node, into a chunk that the compiler may load in a browser. Nothing calls it.
          polyfillRequire: false,
        },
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

// The command line and the child processes are built a second way, as CommonJS: Node loads that much faster than
// modules, and its bytecode can be kept (src/main/base/code-cache.ts).
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, type Plugin } from "vite";

const OUTPUT = join("out", "main");

/** One bundled file loads much faster than these packages' many small ones. */
export const BUNDLED_PACKAGES: string[] = ["zod", "jsonc-parser", "devalue", "birpc", "commander", "chardet"];

/** The workers or the child processes, which src/main/base/locations.ts finds by their file names. */
export function entriesNamed(kind: "worker" | "process"): Record<string, string> {
  const files = readdirSync("src/main", { recursive: true, encoding: "utf8" });
  const entries = files.filter((file) => file.endsWith(`-${kind}.ts`));
  return Object.fromEntries(entries.map((file) => [basename(file, ".ts"), join("src/main", file)]));
}

/** Runs after the modules' build, which empties the folder. */
export function buildProcesses(): Plugin {
  return {
    name: "scoria:processes",
    async writeBundle(): Promise<void> {
      await build({
        configFile: false,
        logLevel: "warn",
        publicDir: false,
        ssr: { noExternal: true, external: installedPackages(), resolve: { mainFields: ["module", "main"] } },
        build: {
          ssr: true,
          target: "node20",
          outDir: join(OUTPUT, "processes"),
          rolldownOptions: {
            input: { cli: "src/main/cli/start.ts", ...entriesNamed("process") },
            checks: { bundlerTimings: false },
            output: {
              format: "cjs",
              strict: true,
              comments: false,
              entryFileNames: "[name].cjs",
              chunkFileNames: "chunks/[name]-[hash].cjs",
            },
          },
        },
      });
      writeFileSync(join(OUTPUT, "identity.txt"), hashOfScripts(OUTPUT));
    },
  };
}

function installedPackages(): string[] {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  return Object.keys({ ...dependencies, ...optionalDependencies }).filter(
    (name) => !BUNDLED_PACKAGES.includes(name),
  );
}

function hashOfScripts(folder: string): string {
  const hash = createHash("sha256");
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort())
    if (/\.c?js$/.test(name)) hash.update(name).update(readFileSync(join(folder, name)));
  return hash.digest("hex");
}

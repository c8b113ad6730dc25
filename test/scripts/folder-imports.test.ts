import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { ESLint } from "eslint";
import { expect, it, onTestFinished } from "vitest";
import config from "../../eslint.config.js";
import { findRings } from "../../scripts/lint/rings.js";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";

const RULE = "scoria/folder-imports";
const eslint = new ESLint({ cwd: PACKAGE_ROOT, overrideConfigFile: true, overrideConfig: config });

/** The rule's complaints about a file of this project, if it held `code`. */
async function complaints(filePath: string, code: string): Promise<string[]> {
  const text = filePath.endsWith(".svelte") ? `<script lang="ts">${code}</script>` : code;
  const [{ messages }] = await eslint.lintText(text, { filePath });
  return messages.filter(({ ruleId, fatal }) => fatal || ruleId === RULE).map(({ message }) => message);
}

it.each([
  ["src/compiler/compile.ts", "./wasm/decode.ts"],
  ["src/native/buffer.ts", "koffi"],
  ["src/main/engine/run/execute.ts", "../engine.ts"],
  ["src/main/device/runner.ts", "../reference/cpu.ts"],
  ["src/renderer/App.svelte", "../protocol/run.ts"],
  ["src/renderer/new-panel/Panel.svelte", "../state/runner.svelte.ts"],
])("%s may import %s", async (file, specifier) => {
  expect(await complaints(file, `import "${specifier}";`)).toEqual([]);
});

it.each([
  ["src/compiler/compile.ts", "node:fs", "may not import"],
  ["src/compiler/wasm/decode.ts", "../../protocol/device.ts", "may not import"],
  ["src/native/buffer.ts", "../experiment/schema.ts", "may not import"],
  ["src/experiment/parse.ts", "fs", "may not import"],
  ["src/protocol/run.ts", "../compiler/compile.ts", "may not import"],
  ["src/renderer/App.svelte", "../main/engine/engine.ts", "may not import"],
  ["src/renderer/App.svelte", "electron", "may not import"],
  ["src/main/engine/engine.ts", "../../native/buffer.ts", "may not import"],
  ["src/main/server/server.ts", "electron", "may not import"],
  ["src/main/engine/engine.ts", "../cli/output.ts", "src/main/ is ordered"],
  ["src/main/toolchain/build.ts", "../reference/cpu.ts", "src/main/ is ordered"],
  ["src/main/engine/engine.ts", "./run/execute.ts", "src/main/engine/ is ordered"],
  ["src/compiler/kernel/entry.ts", "../passes/unroll.ts", "src/compiler/ is ordered"],
  ["src/compiler/spirv/reader/parse.ts", "../operations.ts", "src/compiler/spirv/ is ordered"],
  ["src/renderer/new-panel/Panel.svelte", "../editor/Editor.svelte", "src/renderer/ is ordered"],
])("%s may not import %s", async (file, specifier, reason) => {
  expect(await complaints(file, `import "${specifier}";`)).toEqual([expect.stringContaining(reason)]);
});

it.each([
  'import type { Job } from "../engine/engine.ts";',
  'export * from "../engine/engine.ts";',
  'await import("../engine/engine.ts");',
  'type Job = import("../engine/engine.ts").Job;',
])("an upward import is found when it is written as %s", async (code) => {
  expect(await complaints("src/main/base/abort.ts", code)).toEqual([expect.stringContaining("lower layer")]);
});

it("finds a ring between folders that the table does not list", async () => {
  const cwd = mkdtempSync(join(tmpdir(), "scoria-ring-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const [file, code] of Object.entries({
    "src/a/one.ts": 'import "./inner/two.ts"; import "./sibling.ts"; import "../below/five.ts";',
    "src/a/inner/two.ts": 'import type { Three } from "../../b/three.ts";',
    "src/b/three.ts": 'await import("../a/sibling.ts");',
    "src/above/four.ts": 'import "../a/one.ts";',
  })) {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    writeFileSync(join(cwd, file), code);
  }
  const overrideConfig = [...config, { rules: { [RULE]: ["error", findRings(cwd)] } }];
  const results = await new ESLint({ cwd, overrideConfigFile: true, overrideConfig }).lintFiles("src");
  const found = results.flatMap(({ messages }) => messages.filter(({ ruleId }) => ruleId === RULE));
  expect(found.map(({ message }) => message).sort()).toEqual(
    ["../../b/three.ts", "../a/sibling.ts", "./inner/two.ts"].map(
      (specifier) => `"${specifier}" is part of an import ring between src/a, src/a/inner, src/b.`,
    ),
  );
});

it("finds no ring in the project", () => {
  expect(findRings(PACKAGE_ROOT)).toEqual([]);
});

it("docs/architecture.md names exactly the folders of src/", () => {
  const source = join(PACKAGE_ROOT, "src");
  const folders = readdirSync(source, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .flatMap(({ parentPath }) =>
      parentPath === source ? [] : `src/${relative(source, parentPath).replaceAll("\\", "/")}/`,
    );

  // A table that is headed "In `src/main/`" lists folders in its first column.
  const page = readFileSync(join(PACKAGE_ROOT, "docs", "architecture.md"), "utf8");
  const named = [...page.matchAll(/^\| In `(src\/[^`]*)`.*\n((?:\|.*\n)+)/gm)].flatMap(([, parent, rows]) =>
    rows
      .split("\n")
      .flatMap((row) =>
        [...(row.split("|")[1] ?? "").matchAll(/`([^`]+\/)`/g)].map(([, name]) => parent + name),
      ),
  );
  expect(
    folders.filter((folder) => !named.includes(folder)),
    "folders to add",
  ).toEqual([]);
  expect(
    named.filter((name) => !folders.some((folder) => folder.startsWith(name))),
    "folders that are gone",
  ).toEqual([]);
});

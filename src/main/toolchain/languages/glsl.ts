import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type { Defines } from "../../../protocol/source.ts";
import { defineFlags } from "../base/defines.ts";
import { checkInputs } from "../base/inputs.ts";
import { readInputText } from "../base/read-input.ts";
import type { Product, Source } from "../base/types.ts";
import { findTool } from "../host/tools.ts";
import { withBuildFolder } from "../host/build-folder.ts";
import { warningsOf } from "./outcome.ts";

/** The name in `layout(constant_id = 1) const float GAIN = 2.0;`. */
const SPECIALIZATION_CONSTANT = /\bconstant_id\b[^;=]*=[^;=]*?(\w+)\s*=/g;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;

export function buildGlsl(source: Source): Promise<Product> {
  return withBuildFolder(source.signal, async (buildFolder) => {
    const { path, text, defines } = source;
    const glslang = await findTool("glslang", buildFolder, source.tools);
    const inputs = await findIncludes(source);
    const output = buildFolder.file("kernel.spv");
    const run = (...args: string[]): ReturnType<typeof buildFolder.run> =>
      buildFolder.run(glslang, ["--stdin", "-S", "comp", ...args], { input: text, cwd: dirname(path) });
    const build = (macros: Defines): ReturnType<typeof run> =>
      run("-V", "--target-env", "vulkan1.1", ...defineFlags(macros), "-o", output);

    let result = await build(defines);
    // A macro with the name of a specialization constant breaks its declaration, so build again without those.
    if (!result.ok && defineFlags(defines).length > 0) {
      const included = await Promise.all(inputs.slice(1).map((file) => readInputText(file)));
      // The preprocessed text shows the declarations that macros write.
      const constants = constantNames([text, ...included, (await run("-E")).output]);
      const macros = Object.entries(defines).filter(([name]) => !constants.includes(name));
      if (macros.length < Object.keys(defines).length) result = await build(Object.fromEntries(macros));
    }
    const warnings = warningsOf("glslang", path, result, readDiagnostics(result.output, path));
    return { bytes: new Uint8Array(await readFile(output)), warnings, inputs };
  });
}

function constantNames(texts: readonly string[]): string[] {
  return texts.flatMap((text) =>
    Array.from(text.replace(COMMENT, " ").matchAll(SPECIALIZATION_CONSTANT), ([, name]) => name!),
  );
}

/** Every file that the shader could include. glslang lists its own only when it succeeds. */
async function findIncludes(source: Source): Promise<string[]> {
  const files = new Set([source.path]);
  const names = new Set<string>();
  for (const file of files) {
    const text = file === source.path ? source.text : await readInputText(file);
    for (const [, name = ""] of text
      .replaceAll("\\\n", "")
      .matchAll(/include(?:\s|\/\*[^]*?\*\/)*["<]([^"\n>]+)/g)) {
      names.add(name.replaceAll("\\", "/"));
    }
    // glslang looks for a name beside each of the files that led to it.
    const folders = new Set([...files].map((known) => dirname(known)));
    const candidates = [...folders].flatMap((folder) =>
      [...names].flatMap((name) => [resolve(folder, name), resolve(folder, `./${name}`)]),
    );
    for (const found of await checkInputs(source, candidates.filter(existsSync))) files.add(found);
  }
  return [...files];
}

function readDiagnostics(output: string, path: string): Diagnostic[] {
  return [...output.matchAll(/^(ERROR|WARNING): (?:(.+?):(\d+): )?(?:'' : +)?(.*?)\s*$/gm)]
    .filter((match) => !/compilation (terminated|errors)/.test(match[0]))
    .map(([, level, name = "0", line, message = ""]) => ({
      file: /^(\d+|stdin)$/.test(name) ? path : resolve(dirname(path), name),
      line: Number(line) || undefined,
      severity: level === "ERROR" ? "error" : "warning",
      message,
    }));
}

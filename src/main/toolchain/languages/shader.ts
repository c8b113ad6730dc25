import { readFile } from "node:fs/promises";
import { spirvWords } from "../../../compiler/spirv/reader/parse.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { SHADER_TARGETS } from "../../../protocol/source.ts";
import { defineFlags } from "../base/defines.ts";
import type { Product, Source } from "../base/types.ts";
import { type ToolResult, withBuildFolder } from "../host/build-folder.ts";
import { findTool } from "../host/tools.ts";
import { readDiagnostics } from "../shader/diagnostics.ts";
import { blockPushConstants, findEntries, hlslFlags, numberRegisters } from "../shader/hlsl.ts";
import { stageIncludes } from "../shader/includes.ts";
import { takeSourceLines } from "../shader/source-lines.ts";
import { escapeStrings } from "../shader/strings.ts";
import { isError, warningsOf } from "./outcome.ts";

/** Runs glslang on a text. */
type Glslang = (text: string, ...flags: string[]) => Promise<ToolResult>;

/** What differs between GLSL and HLSL. */
interface Dialect extends Pick<Product, "entries"> {
  readonly text: string;
  /** The flags that say which language it is. */
  readonly language: readonly string[];
  build(...flags: string[]): Promise<ToolResult>;
  /** `rebuild` builds the same text with more flags. */
  finish(words: Uint32Array, rebuild: (flag: string) => Promise<Uint32Array>): Promise<Uint32Array>;
}

/** The name in `layout(constant_id = 1) const float GAIN = 2.0;`, or after `[[vk::constant_id(1)]]`. */
const SPECIALIZATION_CONSTANT = /\bconstant_id\s*[=(][^;]*?\bconst\b[^;=]*?(\w+)\s*=/g;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
const VERSION = /^[ \t]*#[ \t]*version\b.*/m;
/** Godot's first line. */
const STAGE_MARK = /^[ \t]*#\[compute\]/m;

/** glslang's complaints about what OpenGL allows and Vulkan does not. */
const OPENGL_ONLY = /non-opaque uniforms outside a block|requires? layout\(binding=X\)/;
const OPENGL_FLAGS = [
  ...["-R", "--auto-map-bindings", "--auto-map-locations"],
  ...["--set-block-storage", "gl_DefaultUniformBlock", "push_constant"],
];

/** Builds GLSL or HLSL. People give both the same extensions, so the text says which it is. */
export function buildShader(source: Source, named: "glsl" | "hlsl"): Promise<Product> {
  return withBuildFolder(source.signal, async (buildFolder) => {
    const { path, defines } = source;
    const tool = await findTool("glslang", buildFolder, source.tools);
    const glslang: Glslang = (input, ...flags) =>
      buildFolder.run(tool, ["--stdin", "-S", "comp", ...flags], { input });
    const staged = await stageIncludes(source, buildFolder, (own) => escapeStrings(blockPushConstants(own)));
    const text = staged.texts.get(path)!;
    const texts = [...staged.texts.values()].map(blankComments);
    const isHlsl =
      !VERSION.test(texts[0]!) && (named === "hlsl" || texts.some((each) => /\bnumthreads\b/i.test(each)));
    const dialect = isHlsl ? await asHlsl(source, text, glslang) : asGlsl(source, text, glslang);
    const output = buildFolder.file("kernel.spv");
    let macros = defines;
    const build = (...flags: string[]): Promise<ToolResult> =>
      dialect.build("-V", ...flags, ...defineFlags(macros), "-o", output);

    let result = await build("-g");
    // A macro with the name of a specialization constant breaks its declaration, so build again without those.
    if (!result.ok && defineFlags(defines).length > 0) {
      // The preprocessed text shows the declarations that macros write.
      const { output: preprocessed } = await glslang(dialect.text, ...dialect.language, "-E");
      const constants = constantNames([...texts, preprocessed]);
      macros = Object.fromEntries(Object.entries(defines).filter(([name]) => !constants.includes(name)));
      if (constants.some((name) => Object.hasOwn(defines, name))) result = await build("-g");
    }
    const diagnostics = readDiagnostics(result.output, staged);
    // glslang only warns of this, and may write an empty function.
    if (/Entry point not found/.test(result.output) && !diagnostics.some(isError)) throw noEntry(source);
    const warnings = warningsOf("glslang", path, result, diagnostics);
    const words = await dialect.finish(spirvWords(await readFile(output)), async (flag) => {
      warningsOf("glslang", path, await build(flag), []);
      return spirvWords(await readFile(output));
    });
    const inputs = [...staged.texts.keys()];
    return { ...takeSourceLines(words, staged.pathOf), warnings, inputs, entries: dialect.entries };
  });
}

function asGlsl(source: Source, original: string, glslang: Glslang): Dialect {
  const text = enableIncludes(source, original.replace(STAGE_MARK, ""));
  const wanted = SHADER_TARGETS.indexOf(source.vulkan ?? SHADER_TARGETS.at(-1)!);
  const buildFor = async (target: number, flags: readonly string[]): Promise<ToolResult> => {
    const result = await glslang(text, "--target-env", `vulkan${SHADER_TARGETS[target]}`, ...flags);
    if (result.ok) return result;
    // This glslang is older than the device.
    if (target > 0 && /--target-env expected/.test(result.output)) return buildFor(target - 1, flags);
    const isOpenGl = OPENGL_ONLY.test(result.output) && !flags.includes("-R");
    return isOpenGl ? buildFor(target, [...flags, ...OPENGL_FLAGS]) : result;
  };
  return { text, language: [], build: (...flags) => buildFor(wanted, flags), finish: async (words) => words };
}

async function asHlsl(source: Source, text: string, glslang: Glslang): Promise<Dialect> {
  const { output: preprocessed } = await glslang(text, "-D", "-E", ...defineFlags(source.defines));
  const entries = findEntries(preprocessed);
  const candidates = [source.entry, "main", ...entries];
  const entry = candidates.find((name) => entries.includes(name!)) ?? source.entry ?? "main";
  // Anything else could be taken for a flag.
  if (!/^\w+$/.test(entry)) throw noEntry(source);
  return {
    text,
    entries: entries.length > 0 ? entries : undefined,
    language: ["-D"],
    // For later versions glslang writes structured buffers in a form that they forbid. Its HLSL needs nothing from them.
    build: (...flags) =>
      glslang(text, "-D", "--target-env", "vulkan1.1", ...hlslFlags(entry, preprocessed), ...flags),
    finish: async (words, rebuild) => numberRegisters(words, await rebuild("-Od"), preprocessed),
  };
}

function noEntry({ path, entry = "main" }: Source): ScoriaError {
  return new ScoriaError({
    file: path,
    message: `the shader has no entry point "${entry}"`,
    help: "put [numthreads(X, Y, Z)] before the function to run",
  });
}

/** glslc allows `#include` without being asked, and glslang does not. Every line keeps its number. */
function enableIncludes({ path }: Source, text: string): string {
  const version = VERSION.exec(blankComments(text));
  if (!version) {
    throw new ScoriaError({
      file: path,
      line: 1,
      message: "the shader has no #version line",
      help: "begin it with #version 450; if another shader includes this file, run that one",
    });
  }
  const end = version.index + version[0].trimEnd().length;
  const line = text.slice(0, end).split("\n").length;
  return `${text.slice(0, end)}\n#extension GL_GOOGLE_include_directive : enable\n#line ${line}\n${text.slice(end)}`;
}

function blankComments(text: string): string {
  return text.replace(COMMENT, (comment) => comment.replace(/[^\n]/g, " "));
}

function constantNames(texts: readonly string[]): string[] {
  return texts.flatMap((text) => Array.from(text.matchAll(SPECIALIZATION_CONSTANT), ([, name]) => name!));
}

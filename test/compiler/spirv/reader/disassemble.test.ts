import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { disassemble } from "../../../../src/compiler/spirv/reader/disassemble.ts";
import { spirvWords } from "../../../../src/compiler/spirv/reader/parse.ts";
import { glsl } from "../../../support/glsl.ts";
import { VARIED_SHADER } from "./varied-shader.ts";

/** The assembler numbers ids by their first mention, so equal texts apart from names give equal words. */
const assemble = (input: string | Buffer) => execFileSync("spirv-as", ["-o", "-", "-"], { input });

test.each(["vulkan1.1", "vulkan1.3"])(
  "the text for %s assembles to what Khronos's text does",
  (environment) => {
    const words = glsl(VARIED_SHADER, environment);
    const theirs = execFileSync("spirv-dis", ["-"], { input: new Uint8Array(words.buffer) });
    expect(assemble(disassemble(words).text).equals(assemble(theirs))).toBe(true);
  },
);

test("ids and numbers are readable", () => {
  const { text } = disassemble(glsl(VARIED_SHADER));
  expect(text).toContain("%GAIN = OpSpecConstant %f32 0.1\n");
  expect(text).toContain("%i32_n3 = OpConstant %i32 -3\n");
  expect(text).toMatch(/OpExtInst %f32 %1 Fma /);
});

test("each line has its instruction's offset, even when a string has line breaks", () => {
  const words = spirvWords(assemble(`%text = OpString "a\nb"\n${disassemble(glsl(VARIED_SHADER)).text}`));
  const { text, wordOffsets } = disassemble(words);
  const lines = text.split("\n");
  expect(lines).toHaveLength(wordOffsets.length);
  const opcodes = [...wordOffsets]
    .filter((_, line) => lines[line].includes("OpFMul"))
    .map((at) => words[at] & 0xffff);
  expect(new Set(opcodes)).toEqual(new Set([133]));
});

test("a big-endian file gives the same words", () => {
  const words = glsl("void main() {}");
  expect(spirvWords(Buffer.from(words.slice().buffer).swap32())).toEqual(words);
});

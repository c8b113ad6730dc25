import fc from "fast-check";
import { expect, test } from "vitest";
import { CompileError } from "../../src/compiler/base/errors.ts";
import { disassemble } from "../../src/compiler/spirv/reader/disassemble.ts";
import { spirvWords } from "../../src/compiler/spirv/reader/parse.ts";
import { reflect } from "../../src/compiler/spirv/reader/reflect.ts";
import { VARIED_SHADER } from "../compiler/spirv/reader/varied-shader.ts";
import { glsl } from "../support/glsl.ts";
import { damaged } from "./damage.ts";

const inputs = Number(process.env.SCORIA_FUZZ_INPUTS ?? 300);

test.each(Object.entries({ reflect, disassemble }))("%s reads or refuses a damaged shader", (_, read) => {
  const firstWord = fc.tuple(fc.nat(6), fc.nat(90)).map(([length, opcode]) => (length << 16) | opcode);
  const word = fc.oneof(fc.nat(200), firstWord, fc.nat(2 ** 32 - 1));
  let refused = 0;
  const property = fc.property(damaged(glsl(VARIED_SHADER), word), (words) => {
    try {
      read(spirvWords(new Uint8Array(Uint32Array.from(words).buffer)));
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      refused++;
    }
  });
  fc.assert(property, { numRuns: inputs, seed: 1 });
  expect(refused).toBeGreaterThan(0);
  expect(refused).toBeLessThan(inputs);
});

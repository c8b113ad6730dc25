import { expect, test } from "vitest";
import { decodeModule } from "../../../src/compiler/wasm/decode.ts";
import { OPCODES, type Opcode } from "../../../src/compiler/wasm/opcodes.ts";
import { wat } from "./wat.ts";

function immediatesOf({ name, immediates, width }: Opcode) {
  if (name === "i8x16.shuffle") return "0 ".repeat(16);
  if (name === "v128.const") return "i64x2 1 2";
  if (/^(data|elem)\.|\.init$|^table\.size/.test(name)) return "0";
  if (immediates.startsWith("access")) return `offset=7 align=${width} ${immediates === "access" ? "" : 1}`;
  return /^(lane|[if]\d\d)$/.test(immediates) ? "1" : "";
}

test("no two instructions share an opcode", () => {
  expect(new Set(OPCODES.map(({ prefix, code }) => `${prefix} ${code}`)).size).toBe(OPCODES.length);
});

test("the table has all 236 SIMD and 67 atomic instructions", () => {
  expect([0xfd, 0xfe].map((wanted) => OPCODES.filter(({ prefix }) => prefix === wanted).length)).toEqual([
    236, 67,
  ]);
});

// wabt supplies each opcode, and the host's validator checks its type and that its width is not too large.
test("every instruction with a fixed type has the opcode and type that wabt and the host give it", () => {
  const typed = OPCODES.filter(({ type }) => type);
  const functions = typed.map((opcode) => {
    const { params, results } = opcode.type!;
    const operands = params.map((_, index) => `local.get ${index}`).join(" ");
    const signature = `(param ${params.join(" ")}) (result ${results.join(" ")})`;
    return `(func ${signature} ${operands} ${opcode.name} ${immediatesOf(opcode)})`;
  });
  const text = `(module (memory 1 1 shared) (table 1 funcref) (data "") (elem func) ${functions.join("\n")})`;
  const module = decodeModule(wat(text));
  expect(module.functions.map(({ body }) => body!.instructions.at(-2)!.name)).toEqual(
    typed.map(({ name }) => name),
  );
});

import { describe, expect, test } from "vitest";
import { CompileError } from "../../../src/compiler/base/errors.ts";
import { decodeModule } from "../../../src/compiler/wasm/decode.ts";
import { unsignedLeb128 } from "../../../src/compiler/wasm/leb128.ts";
import { MODULE_LIMITS } from "../../../src/compiler/wasm/limits.ts";
import { VARIED_MODULE, wat } from "./wat.ts";

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const sized = (bytes: number[]) => [...unsignedLeb128(bytes.length), ...bytes];
const withBody = (body: number[]) =>
  Uint8Array.from([...HEADER, 1, 4, 1, 0x60, 0, 0, 3, 2, 1, 0, 10, ...sized([1, ...sized(body)])]);

function refusal(bytes: Uint8Array) {
  try {
    decodeModule(bytes);
  } catch (error) {
    if (error instanceof CompileError) return error;
    throw error;
  }
  throw new Error("the module was accepted");
}

describe("a varied module", () => {
  const module = decodeModule(VARIED_MODULE);
  const main = module.functions[2];
  const find = (wanted: string) => main.body!.instructions.find(({ name }) => name === wanted)!;

  test("has its definitions, imports first", () => {
    expect(module.functions.map(({ name }) => name)).toEqual(["barrier", "split", "main"]);
    expect(module.globals[0].imported).toMatchObject({ module: "spv", name: "id" });
    expect(module).toMatchObject({ start: 2, memory: { min: 1, max: 2, shared: true } });
    expect(module.elements[1]).toMatchObject({ mode: "passive", items: [{ kind: "null" }, { index: 2 }] });
    expect(main.body!.locals).toEqual(["v128", "f64", "f64"]);
    expect(main.localNames.get(0)).toBe("lanes");
  });

  test("has its extended constants folded", () => {
    expect(module.globals[1].initial).toEqual({ kind: "bits", bits: BigInt.asUintN(64, -303n) });
    expect(module.data.map(({ destination }) => destination)).toEqual([
      { kind: "bits", bits: 16n },
      undefined,
    ]);
  });

  test("has each instruction's immediates and offset", () => {
    expect(find("br_table").labels).toEqual([0, 1, 1]);
    expect(find("f32.store").index).toBe(2 ** 32 - 1);
    expect(find("f32.const").bits).toBe(0xffa00001n);
    expect(find("v128.const").bits).toBe((2n << 64n) | 1n);
    expect(find("v128.load16_lane")).toMatchObject({ index: 6, secondIndex: 7, alignment: 2 });
    expect(find("select").blockType?.results).toEqual(["f32"]);
    expect(VARIED_MODULE[find("return_call").offset]).toBe(0x12);
  });

  test("is refused when it is cut inside any section", () => {
    for (const { start, end } of module.sections) {
      for (let length = start; length < end; length++) {
        expect(refusal(VARIED_MODULE.subarray(0, length)).message).toMatch(/^malformed/);
      }
    }
  });
});

test.each(["", "(global i32 (i32.add (i32.const 1000) (i32.const 2)))"])(
  "a type error has its function and offset %s",
  (before) => {
    const bytes = wat(`(module ${before} (func $broken (drop (i32.add (i32.const 1) (f32.const 2)))))`);
    const { message, position } = refusal(bytes);
    expect(message).toMatch(/^invalid WebAssembly: i32.add.*expected type i32/);
    expect(position?.functionName).toBe("broken");
    // Engines blame either the operand or the instruction.
    expect([0x43, 0x6a]).toContain(bytes[position!.offset]);
  },
);

test.each([
  ["(func (try (do) (catch_all)))", /^try needs the exception handling proposal/],
  ["(tag)", /exception handling/],
  ["(type (struct))", /garbage collection/],
  ["(memory i64 1)", /memory64/],
  ["(memory 1) (memory 1)", /multiple memories/],
  ["(func (param v128) (drop (i32x4.relaxed_trunc_f32x4_s (local.get 0))))", /relaxed SIMD/],
  ['(import "a" "b" (global i32)) (global i32 (i32.add (global.get 0) (i32.const 1)))', /reads a global/],
])("a later proposal is refused by name: %s", (text, message) => {
  const error = refusal(wat(`(module ${text})`));
  expect(error.message).toMatch(message);
  expect(error.position?.offset).toBeGreaterThan(8);
  expect(error.help).toBeTruthy();
});

test.each([
  ["", /it is empty/],
  ["\ufeff(module)", /WebAssembly text/],
  ["\x7fELF", /native code/],
  ["version https://git-lfs.github.com/spec/v1", /Git LFS/],
  ["\0asm\r\0\x01\0", /component model/],
])("another kind of file is named: %j", (text, message) => {
  expect(refusal(Buffer.from(text)).message).toMatch(message);
});

test("nesting and locals are accepted up to their limits", () => {
  const nested = (depth: number) =>
    withBody([0, ...Array(depth).fill([2, 0x40]).flat(), ...Array(depth + 1).fill(0x0b)]);
  const locals = (count: number) => withBody([1, ...unsignedLeb128(count), 0x7f, 0x0b]);
  expect(decodeModule(nested(MODULE_LIMITS.nesting)).functions).toHaveLength(1);
  expect(refusal(nested(MODULE_LIMITS.nesting + 1)).message).toMatch(/nested more than 4096 deep/);
  expect(decodeModule(locals(MODULE_LIMITS.functionLocals)).functions).toHaveLength(1);
  expect(refusal(locals(2 ** 32 - 1)).message).toMatch(/more than 50000 locals/);
});

test("a section past the size limit is refused before it is read", () => {
  const size = MODULE_LIMITS.codeBytes + 1;
  const bytes = Buffer.concat([
    Uint8Array.from([...HEADER, 10, ...unsignedLeb128(size)]),
    new Uint8Array(size),
  ]);
  expect(refusal(bytes).message).toBe(`the code section has ${size} bytes; the limit is ${size - 1}`);
});

test("a damaged name section is ignored", () => {
  const names = [0, ...sized([...sized([...Buffer.from("name")]), 1, 9, 200])];
  expect(decodeModule(Uint8Array.from([...withBody([0, 0x0b]), ...names])).functions[0].name).toBe("func 0");
});

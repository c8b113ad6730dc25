import { describe, expect, test } from "vitest";
import { decodeModule } from "../../../src/compiler/wasm/decode.ts";
import { OPCODES } from "../../../src/compiler/wasm/opcodes.ts";
import { buildKernel, watView } from "../../../src/main/toolchain/build.ts";
import { assembleWat } from "../../../src/main/toolchain/wat/assemble.ts";
import { disassembleWasm } from "../../../src/main/toolchain/wat/disassemble.ts";
import { currentMnemonic } from "../../../src/main/toolchain/wat/old-mnemonics.ts";
import { bytesOfLines, locate } from "../../../src/protocol/source.ts";

const OLD_STYLE = `(module
  (start $main)
  (memory 1) (data (i32.const 0) "get_local ;; (;")
  (func $main (local $x i32) ;; get_local )
    (; é (; nested ;) ) ;) (set_local $x (i32.trunc_s/f32 (f32.const nan)))
    (if $test (get_global $id) (then nop) (else))
    (block $out
      get_local $x
      if (result i32) i32.const 1 else i32.const 2 end
      br_if $out)
    (call $store (i32.const 0) (current_memory)))
  (import "spv" "id" (global $id i32))
  (func $store (import "spv" "buffer:0:0:store") (param i32 i32))
  (table 1 anyfunc))`;

function wordsAt(text, lines, offsets) {
  return offsets.map((offset) => {
    const { line, column } = locate(lines, offset);
    return `${line}:${/^[()]|^[^\s()]+/.exec(text.split("\n")[line - 1].slice(column - 1))[0]}`;
  });
}

describe("assembling", () => {
  test("takes old mnemonics and late imports, and leaves strings alone", async () => {
    const module = decodeModule((await assembleWat(OLD_STYLE)).bytes);
    expect(Buffer.from(module.data[0].bytes).toString()).toBe("get_local ;; (;");
    expect(module.functions.map(({ name }) => name)).toEqual(["store", "main"]);
    expect(module.start).toBe(1);
  });

  test("maps each instruction and import to its own token", async () => {
    const { bytes, lines } = await assembleWat(OLD_STYLE);
    const { functions, globals } = decodeModule(bytes);
    const offsets = functions[1].body.instructions.map(({ offset }) => offset);
    expect(wordsAt(OLD_STYLE, lines, offsets).join(" ")).toBe(
      "5:f32.const 5:i32.trunc_s/f32 5:set_local 6:get_global 6:if 6:nop 6:) 7:block 8:get_local " +
        "9:if 9:i32.const 9:else 9:i32.const 9:end 10:br_if 10:) 11:i32.const 11:current_memory 11:call 11:)",
    );
    const imports = [globals[0], functions[0]].map(({ imported }) => imported.offset);
    expect(wordsAt(OLD_STYLE, lines, imports)).toEqual(["12:(", "13:("]);
    expect(bytesOfLines(lines, "kernel.wat", 8)).toEqual([{ start: offsets[8], end: offsets[9] }]);
  });

  test("renames old mnemonics to instructions that exist, and no current one", () => {
    const names = new Set([...OPCODES.values()].map(({ name }) => name));
    for (const name of names) expect(currentMnemonic(name)).toBe(name);
    const old = {
      "i64.extend_u/i32": "i64.extend_i32_u",
      "i32.wrap/i64": "i32.wrap_i64",
      "i64.trunc_u:sat/f64": "i64.trunc_sat_f64_u",
      "f64.convert_s/i64": "f64.convert_i64_s",
      "f32.reinterpret/i32": "f32.reinterpret_i32",
      "i32.atomic.rmw8_u.cmpxchg": "i32.atomic.rmw8.cmpxchg_u",
      "i16x8.widen_low_i8x16_s": "i16x8.extend_low_i8x16_s",
      "i8x16.add_saturate_u": "i8x16.add_sat_u",
      "v32x4.load_splat": "v128.load32_splat",
      "i32x4.trunc_s/f32x4:sat": "i32x4.trunc_sat_f32x4_s",
    };
    for (const [before, after] of Object.entries(old)) {
      expect(currentMnemonic(before)).toBe(after);
      expect(names).toContain(after);
    }
  });

  test("places an error in the user's text, past renamed words, moved imports and wide characters", async () => {
    const line = `(func (; 😀é ;) (drop (current_memory)) (drop (get_local $missing)))`;
    const text = `(module (memory 1)\n${line}\n(import "spv" "id" (global i32)))`;
    await expect(buildKernel({ path: "/k.wat", text })).rejects.toMatchObject({
      diagnostics: [
        { line: 2, column: line.indexOf("$missing") + 1, message: 'undefined local variable "$missing"' },
      ],
    });
  });

  test.each(["", "(module", "(module (func (result i32)))", '(module (data "', "\0\u00ff"])(
    "refuses or assembles %j without a crash",
    async (text) => {
      const outcome = await assembleWat(text).then(
        ({ bytes }) => WebAssembly.validate(bytes),
        (error) => error.name === "ScoriaError",
      );
      expect(outcome).toBe(true);
    },
  );

  test("takes atomics and tail calls", async () => {
    const text = "(memory 1 1 shared) (func $f (drop (i32.atomic.load (i32.const 0))) (return_call $f))";
    expect(WebAssembly.validate((await assembleWat(text)).bytes)).toBe(true);
  });

  test("nests as deeply as the decoder allows, refuses far more, and then still works", async () => {
    const nested = (depth) => ({
      path: "/k.wat",
      text: `(func ${"(block ".repeat(depth)}${")".repeat(depth)})`,
    });
    await expect(buildKernel(nested(200_000))).rejects.toThrow(/too deeply nested/);
    const { bytes } = await buildKernel(nested(4000));
    expect(decodeModule(bytes).functions[0].body.instructions).toHaveLength(8001);
    expect((await watView(bytes)).text.match(/block/g)).toHaveLength(4000);
  });
});

test("the text of a binary has each instruction on the line that its table names", async () => {
  const { bytes } = await assembleWat(OLD_STYLE);
  const { text, lines } = await disassembleWasm(Buffer.concat([bytes, bytes]).subarray(0, bytes.length));
  const { instructions } = decodeModule(bytes).functions[1].body;
  const words = wordsAt(
    text,
    lines,
    instructions.map(({ offset }) => offset),
  );
  expect(words.map((word) => word.split(":")[1])).toEqual([
    ...instructions.slice(0, -1).map(({ name }) => name),
    ")",
  ]);
  expect(text).toContain("call $store");
});

test("a binary whose names wabt cannot apply still has a text", async () => {
  const { bytes } = await assembleWat('(data "a") (func (data.drop 0))');
  expect((await disassembleWasm(bytes)).text).toContain("data.drop 0");
});

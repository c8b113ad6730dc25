import type { FunctionType } from "../../../compiler/wasm/module.ts";
import { EXTERNAL_KINDS, SECTION_IDS } from "../../../compiler/wasm/sections.ts";
import { FUNCTION_TYPE_CODE, VALUE_TYPE_CODES } from "../../../compiler/wasm/value-types.ts";
import { Assembler } from "./assembler.ts";
import {
  type ModuleContext,
  functionIndex,
  type FunctionWriter,
  plainType,
  RUNTIME_FUNCTIONS,
  RUNTIME_NAMES,
} from "./context.ts";

const HEADER_BYTES = 8;
const NO_MAXIMUM = 0;
const MUTABLE = 1;
const ZERO_BYTES = { i32: 1, i64: 1, f32: 4, f64: 8, v128: 16 } as const;

/**
 * Puts the instrumented module together. It imports its memory and the runtime, exports `exported` in
 * order, and has one table, with every original function at its original index.
 */
export function writeBinary(
  context: ModuleContext,
  types: readonly FunctionType[],
  functions: readonly FunctionWriter[],
  exported: readonly FunctionWriter[],
): Uint8Array<ArrayBuffer> {
  const { module, typeIndex } = context;
  const defined = [...functions, ...exported];
  const importTypes = RUNTIME_NAMES.map((name) => typeIndex(RUNTIME_FUNCTIONS[name]));
  const definedTypes = defined.map(({ type }) => typeIndex(type));
  const binary = new Assembler().raw(module.bytes.subarray(0, HEADER_BYTES));
  const kind = (name: (typeof EXTERNAL_KINDS)[number]): number => EXTERNAL_KINDS.indexOf(name);

  function section<T>(
    name: keyof typeof SECTION_IDS,
    items: readonly T[],
    write: (out: Assembler, item: T, index: number) => void,
  ): void {
    const out = new Assembler();
    out.list(items, (item, index) => write(out, item, index));
    binary.raw([SECTION_IDS[name]]).sized(out.bytes);
  }

  section("type", types, (out, { params, results }) => {
    out.raw([FUNCTION_TYPE_CODE]);
    for (const list of [params, results]) out.list(list, (type) => out.raw([VALUE_TYPE_CODES[type]]));
  });
  section("import", [...RUNTIME_NAMES, "memory"], (out, name, index) => {
    out.name("runtime").name(name);
    if (name === "memory") out.raw([kind("memory"), NO_MAXIMUM, 1]);
    else out.raw([kind("function")]).unsigned(importTypes[index]!);
  });
  section("function", definedTypes, (out, type) => out.unsigned(type));
  section("table", [functions.length], (out, size) =>
    out.raw([VALUE_TYPE_CODES.funcref, NO_MAXIMUM]).unsigned(size),
  );
  section(
    "global",
    module.globals.map(({ type }) => plainType(type)),
    (out, type) => {
      out
        .raw([VALUE_TYPE_CODES[type], MUTABLE])
        .code(`${type}.const`)
        .raw(new Uint8Array(ZERO_BYTES[type]))
        .code("end");
    },
  );
  section("export", exported, (out, _, index) => {
    out
      .name(String(index))
      .raw([kind("function")])
      .unsigned(functionIndex(functions.length + index));
  });
  section("element", [functions], (out, items) => {
    out
      .raw([0])
      .code("i32.const 0 end")
      .list(items, (_, index) => out.unsigned(functionIndex(index)));
  });
  section("code", defined, (out, { type, locals, body }) => {
    const code = new Assembler();
    code.list(locals.slice(type.params.length), (local) => code.raw([1, VALUE_TYPE_CODES[local]]));
    out.sized(code.raw(body.bytes).bytes);
  });
  return binary.bytes;
}

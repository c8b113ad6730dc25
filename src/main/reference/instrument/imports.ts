import { CompileError } from "../../../compiler/base/errors.ts";
import { MATH_ARITY } from "../../../compiler/ir/device-operations.ts";
import { type KernelImport } from "../../../compiler/kernel/imports.ts";
import { CONTROL, type Layout, type Region } from "../model/layout.ts";
import type { ReferenceStep } from "../model/types.ts";
import { writeRegionAccess } from "./accesses.ts";
import {
  callRuntime,
  constant,
  loadBuiltin,
  loadControl,
  MARK_CHANGED,
  plainType,
  storeControl,
  trap,
  type FunctionWriter,
} from "./context.ts";

/** Whether the import needs other invocations to reach it too. */
export function waitsForOthers({ kind }: KernelImport): boolean {
  return ["barrier", "warp", "vote", "shuffle", "reduce", "scan", "exclusive_scan"].includes(kind);
}

export function regionNamed({ regions }: Layout, name: string | undefined): Region {
  const region = name === undefined ? undefined : regions.find(({ buffer }) => buffer === name);
  if (!region) throw new CompileError("the kernel uses a buffer that the step does not bind");
  return region;
}

/** Writes the function that takes the place of import number `index`. */
export function writeImport(
  writer: FunctionWriter,
  index: number,
  { bindings }: ReferenceStep["options"],
): void {
  const { imports, layout, counters } = writer.context;
  const meaning = imports.get(index)!;
  const operands = writer.type.params.map((_, local) => `local.get ${local}`);
  switch (meaning.kind) {
    case "builtin":
      return writer.emit(loadBuiltin(meaning));
    case "size":
      return writer.emit(`i32.const ${regionNamed(layout, bindings?.[meaning.slot]).byteLength}`);
    case "load":
    case "store":
      writer.emit(operands.join(" "));
      return writeRegionAccess(
        writer,
        `${meaning.type}.${meaning.kind}`,
        regionNamed(layout, bindings?.[meaning.slot]),
      );
    case "trap":
      return writer.emit(trap("unreachable"));
    case "print":
    case "print_decimal":
    case "print_from_here":
      return;
    case "can_print":
      return writer.emit("i32.const 1");
    case "missing":
      return writer.emit(trap("missing-import"));
    case "print_text":
    case "stdio":
    case "answer":
    case "write":
    case "log":
    case "exit": {
      const { params, results } = writer.type;
      const words = [0, 1, 2, 3].map((local) => (params[local] === "i32" ? operands[local] : "i32.const 0"));
      return writer.emit(`
        ${MARK_CHANGED} ${words.join(" ")} i32.const ${index} ${callRuntime("callSystem")}
        ${results.length > 0 ? "" : "drop"}`);
    }
    case "math":
      return writer.emit(`
        ${counters?.addStretch(meaning.name === "fma" ? 2 : 1) ?? ""}
        ${[0, 1, 2].map((position) => operands[position] ?? constant("f32", 0n)).join(" ")}
        i32.const ${Object.keys(MATH_ARITY).indexOf(meaning.name)} ${callRuntime("maths")}`);
    default:
      return writeWait(writer, index);
  }
}

/** The first call posts its operands and suspends. The second, on resuming, returns the result. */
function writeWait(writer: FunctionWriter, index: number): void {
  const { params, results } = writer.type;
  const posts = params.map((type, local) =>
    storeControl(CONTROL.exchange + 4 * local, `local.get ${local}`, plainType(type)),
  );
  writer.emit(`
    ${storeControl(CONTROL.suspended, `${loadControl(CONTROL.suspended)} i32.eqz`)}
    ${loadControl(CONTROL.suspended)} if ${storeControl(CONTROL.waitingFor, `i32.const ${index}`)} ${posts.join(" ")} end
    ${results.map((type) => loadControl(CONTROL.exchange, plainType(type))).join(" ")}`);
}

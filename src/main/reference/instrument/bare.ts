// The `bare` mode, which is only for timing. The kernel's own instructions run with no checks: its memory and its buffers
// lie in one block, and an access differs from the original only in its constant offset.
import { alignUp } from "../../../common/align-up.ts";
import type { KernelImport } from "../../../compiler/kernel/imports.ts";
import type { WasmInstruction, WasmModule } from "../../../compiler/wasm/module.ts";
import { opcodeNamed } from "../../../compiler/wasm/opcodes.ts";
import { BARE_OWN_BASE, type Layout, PAGE_BYTES, type Region } from "../model/layout.ts";
import { type FunctionWriter, functionIndex, loadBuiltin } from "./context.ts";

/** The same regions, one after another above the kernel's own memory. */
export function packRegions({ regions, variables }: Layout, { memory }: WasmModule): Layout {
  let end = BARE_OWN_BASE + (memory?.min ?? 0) * PAGE_BYTES;
  const packed = regions.map((region): Region => {
    const base = end;
    // Arrays that are a power of two apart would fight for the same lines of the CPU's cache.
    end = alignUp(end + region.byteLength, 4096) + 320;
    return { ...region, base, address: base - BARE_OWN_BASE };
  });
  return { regions: packed, end, variables: variables.map((region) => packed[regions.indexOf(region)]!) };
}

/** The code for an instruction that the other modes would check, or undefined for any other. */
export function bareInstruction(writer: FunctionWriter, instruction: WasmInstruction): string | undefined {
  const { name, index, secondIndex, shared } = instruction;
  const { layout, imports, module } = writer.context;
  const { width, immediates } = opcodeNamed(name);
  if (width > 0) {
    const offset = index + (shared ? layout.variables[shared.variable]!.address + shared.addend : 0);
    return `${name} ${Math.min(BARE_OWN_BASE + offset, 2 ** 32 - 1)} ${immediates === "access-lane" ? secondIndex : ""}`;
  }
  if (name === "call") return inlineImport(writer, imports.get(index)) ?? `call ${functionIndex(index)}`;
  if (name === "memory.size") return `i32.const ${module.memory!.min}`;
  if (name !== "memory.copy" && name !== "memory.fill") return undefined;
  const [second, length] = [writer.temporary("operand 0"), writer.temporary("operand 1")];
  const rebase = `i32.const ${BARE_OWN_BASE} i32.add`;
  const rest =
    name === "memory.copy" ? `${rebase} local.get ${length} ${name} 0 0` : `local.get ${length} ${name} 0`;
  return `local.set ${length} local.set ${second} ${rebase} local.get ${second} ${rest}`;
}

/** A plain loop would have these as variables and instructions, and not as calls. */
function inlineImport(writer: FunctionWriter, meaning: KernelImport | undefined): string | undefined {
  if (meaning?.kind === "builtin") return loadBuiltin(meaning);
  if (meaning?.kind !== "math") return undefined;
  const [a, b, c] = [0, 1, 2].map((operand) => writer.temporary(`operand ${operand}`, "f32"));
  const wide = (local: number | undefined): string => `local.get ${local} f64.promote_f32`;
  const ignoringNaN = (comparison: string): string =>
    `local.set ${b} local.tee ${a} local.get ${b}
     local.get ${a} local.get ${b} ${comparison} local.get ${b} local.get ${b} f32.ne i32.or select`;
  switch (meaning.name) {
    case "sqrt":
      return "f32.sqrt";
    case "rsqrt":
      return `local.set ${a} i32.const 1 f64.convert_i32_s ${wide(a)} f64.sqrt f64.div f32.demote_f64`;
    case "fma":
      return `local.set ${c} local.set ${b} f64.promote_f32 ${wide(b)} f64.mul ${wide(c)} f64.add f32.demote_f64`;
    case "min":
      return ignoringNaN("f32.lt");
    case "max":
      return ignoringNaN("f32.gt");
    default:
      return undefined;
  }
}

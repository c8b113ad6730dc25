import { reachedImports } from "../../../compiler/describe/reached-imports.ts";
import { findEntry } from "../../../compiler/kernel/entry.ts";
import type { KernelImport } from "../../../compiler/kernel/imports.ts";
import { enumerant } from "../../../compiler/spirv/format/grammar.ts";
import { parseInstructions, spirvWords } from "../../../compiler/spirv/reader/parse.ts";
import { reflect } from "../../../compiler/spirv/reader/reflect.ts";
import { decodeModule } from "../../../compiler/wasm/decode.ts";

/** How far a kernel's results can depend on the shape of its workgroup. */
export type WorkgroupUse =
  | { readonly fixedBecause: string }
  | {
      /** For x, y and z, whether the workgroup may have another size there. */
      readonly isFree: readonly boolean[];
      /** It reads its workgroup's size and place, as CUDA does to find its index. Only its output shows whether it adapts. */
      readonly seesGroups: boolean;
    };

const COOPERATES = { fixedBecause: "its invocations work together" };
const SEES_ONLY_PLACE = { fixedBecause: "it reads its place in its workgroup, or its workgroup's" };

const COOPERATION: readonly KernelImport["kind"][] = [
  "barrier",
  "warp",
  "vote",
  "shuffle",
  "reduce",
  "scan",
  "exclusive_scan",
];
const SHADER_PLACES = ["LocalInvocationId", "LocalInvocationIndex", "WorkgroupId", "NumWorkgroups"];

/** A module can also get workgroup memory as an argument, which only its step shows. */
export function workgroupUse(
  bytes: Uint8Array,
  { format, entry }: { readonly format: "wasm" | "spirv"; readonly entry?: string },
): WorkgroupUse {
  return format === "wasm" ? useOfModule(bytes, entry) : useOfShader(bytes, entry);
}

function useOfModule(bytes: Uint8Array, entry: string | undefined): WorkgroupUse {
  const module = decodeModule(bytes);
  const imports = reachedImports(module, findEntry(module, entry).index);
  const builtins = imports.filter((each) => each.kind === "builtin");
  const cooperates =
    imports.some(({ kind }) => COOPERATION.includes(kind)) ||
    builtins.some(({ name }) => name.startsWith("subgroup"));
  const hasMemory =
    module.shared !== undefined && module.shared.sizes.length > module.shared.bufferNames.size;
  if (cooperates || hasMemory) return COOPERATES;

  const reads = (axis: number, ...names: string[]): boolean =>
    builtins.some((each) => each.axis === axis && names.includes(each.name));
  const readsPlace = [0, 1, 2].map((axis) => reads(axis, "local_id", "group_id", "group_count"));
  const readsSize = [0, 1, 2].map((axis) => reads(axis, "group_size"));
  const isFree = readsPlace.map((isRead, axis) => !isRead || readsSize[axis]!);
  if (!isFree[0] || reads(0, "local_index")) return SEES_ONLY_PLACE;
  return { isFree, seesGroups: readsSize.includes(true) };
}

function useOfShader(bytes: Uint8Array, entry: string | undefined): WorkgroupUse {
  const words = spirvWords(bytes);
  const { workgroupSpecIds, workgroupMemoryBytes, capabilities } = reflect(words, { entry });
  if (workgroupSpecIds[0] === undefined) return { fixedBecause: "the shader has no local_size_x_id" };
  const instructions = parseInstructions(words);
  const cooperates =
    instructions.some(({ name }) => name === "OpControlBarrier") ||
    capabilities.some((name) => /^(GroupNonUniform|Subgroup)/.test(name));
  if (cooperates || workgroupMemoryBytes > 0) return COOPERATES;
  const readsPlace = instructions.some(
    ({ name, operands }) =>
      name === "OpDecorate" &&
      enumerant("Decoration", operands[1]).name === "BuiltIn" &&
      SHADER_PLACES.includes(enumerant("BuiltIn", operands[2]).name),
  );
  if (readsPlace) return SEES_ONLY_PLACE;
  return { isFree: [0, 1, 2].map((axis) => workgroupSpecIds[axis] !== undefined), seesGroups: false };
}

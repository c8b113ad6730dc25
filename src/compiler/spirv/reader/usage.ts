import type { Constant } from "./constants.ts";
import { ACCESS_CHAIN, Flow } from "./flow.ts";
import { readOperands } from "./operands.ts";
import type { SpirvInstruction } from "./parse.ts";

export interface Access {
  reads: boolean;
  writes: boolean;
}

/** How a module uses one of its global variables. */
export interface Usage {
  /** By constant index into an array. `undefined` stands for the whole variable, or a computed index. */
  readonly accesses: Map<number | undefined, Access>;
  /** The shader computes an index into it. */
  isIndexed?: boolean;
  /** The shader asks for the length of its last array. */
  isMeasured?: boolean;
  /** The shader samples it with a depth comparison. */
  isCompared?: boolean;
  /** The sampler variables that it is combined with. */
  readonly samplers: Set<number>;
}

interface Origin extends Access {
  readonly variable: number;
}

const PASSES_ON = /^Op(CopyObject|Phi|Select|Image|SampledImage|ImageTexelPointer)$/;
const OPAQUE_TYPE = /^OpType(Image|Sampler|SampledImage)$/;
const ONLY_READS = /^Op(Load|AtomicLoad|ArrayLength|Image(Sparse)?(Read|Fetch|Sample\w+|(Dref)?Gather))$/;
const ONLY_WRITES = /^Op((Atomic)?Store|ImageWrite)$/;

/** Marks what an instruction does through a pointer or an image. A use that is not understood does both. */
export function noteAccess(access: Access, name: string): void {
  access.reads ||= !ONLY_WRITES.test(name);
  access.writes ||= !ONLY_READS.test(name);
}

/** The global variables that the code uses, by id. */
export function usedVariables(
  code: ReadonlyMap<number, readonly SpirvInstruction[]>,
  definitions: ReadonlyMap<number, SpirvInstruction>,
  constants: ReadonlyMap<number, Constant>,
): Map<number, Usage> {
  const usages = new Map<number, Usage>();
  const flow = new Flow<Origin>(code);
  function originOf(variable: number, element?: number): Origin {
    if (!usages.has(variable)) usages.set(variable, { accesses: new Map(), samplers: new Set() });
    const { accesses } = usages.get(variable)!;
    if (!accesses.has(element)) accesses.set(element, { reads: false, writes: false, variable } as Origin);
    return accesses.get(element) as Origin;
  }

  const all = [...code.values()].flat();
  const own = new Set(all.map(({ result }) => result));
  const idsOf = new Map(
    all.map((each) => [each, readOperands(each, definitions).flatMap((one) => ("id" in one ? one.id : []))]),
  );
  for (const id of [...idsOf.values()].flat())
    if (definitions.get(id)?.name === "OpVariable" && !own.has(id)) flow.add(id, [originOf(id)]);

  /** A chain into a whole array picks an element of it. */
  function follow(origin: Origin, [base = 0, index = 0]: Uint32Array): Origin {
    const { type } = definitions.get(origin.variable)!;
    const pointee = definitions.get(definitions.get(type)?.operands[1] ?? 0);
    if (definitions.get(base)?.type !== type || !pointee?.name.endsWith("Array") || !index) return origin;
    const bits = constants.get(index)?.bits;
    if (bits !== undefined) return originOf(origin.variable, Number(bits));
    usages.get(origin.variable)!.isIndexed = true;
    return origin;
  }

  flow.settle((instruction) => {
    const { name, type, result, operands } = instruction;
    const loadsHandle = name === "OpLoad" && OPAQUE_TYPE.test(definitions.get(type)?.name ?? "");
    for (const origin of idsOf.get(instruction)!.flatMap((id) => [...flow.of(id)])) {
      const usage = usages.get(origin.variable)!;
      if (name === "OpArrayLength") usage.isMeasured = true;
      if (name.includes("Dref")) usage.isCompared = true;
      if (name === "OpSampledImage" && flow.of(operands[0]).has(origin))
        for (const { variable } of flow.of(operands[1])) usage.samplers.add(variable);
      if (ACCESS_CHAIN.test(name)) flow.add(result, [follow(origin, operands)]);
      else if (loadsHandle || PASSES_ON.test(name)) flow.add(result, [origin]);
      else if (!name.startsWith("OpImageQuery")) noteAccess(origin, name);
    }
  });
  return usages;
}

/** What is done to one element of an array, or by default to any part of the variable. */
export function accessOf({ accesses }: Usage, element?: number): Access {
  const found =
    element === undefined ? [...accesses.values()] : [accesses.get(undefined), accesses.get(element)];
  const writes = found.some((access) => access?.writes);
  // A variable that is only pointed into, or measured, must still be bound.
  return { reads: !writes || found.some((access) => access?.reads), writes };
}

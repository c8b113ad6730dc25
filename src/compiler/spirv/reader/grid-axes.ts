import { enumerant } from "../format/grammar.ts";
import type { Annotations } from "./annotations.ts";
import type { Constant } from "./constants.ts";
import { ACCESS_CHAIN, Flow } from "./flow.ts";
import { readOperands } from "./operands.ts";
import type { SpirvInstruction } from "./parse.ts";

interface Module {
  readonly code: ReadonlyMap<number, readonly SpirvInstruction[]>;
  readonly definitions: ReadonlyMap<number, SpirvInstruction>;
  readonly annotations: Annotations;
  readonly constants: ReadonlyMap<number, Constant>;
}

const PLACES = /^(GlobalInvocationId|WorkgroupId)$/;
const COPIES = /^Op(Load|CopyObject|Bitcast)$/;

/** How many axes of its place in the grid a shader reads. Undefined if it uses that place in a way that hides this. */
export function findGridAxes({ code, definitions, annotations, constants }: Module): number | undefined {
  const flow = new Flow<true>(code);
  for (const [id, { name }] of definitions) {
    const builtIn = name === "OpVariable" ? annotations.decoration("BuiltIn", id) : undefined;
    if (builtIn !== undefined && PLACES.test(enumerant("BuiltIn", builtIn).name)) flow.add(id, [true]);
  }
  const isPlace = (id: number | undefined): boolean => flow.of(id).size > 0;
  const isAssignment = ({ name, operands }: SpirvInstruction): boolean =>
    name === "OpStore" && definitions.get(operands[0] ?? 0)?.name === "OpVariable";
  flow.settle((instruction) => {
    const { name, result, operands } = instruction;
    if (COPIES.test(name)) flow.add(result, flow.of(operands[0]));
    else if (isAssignment(instruction)) flow.add(operands[0]!, flow.of(operands[1]));
  });

  let axes = 0;
  for (const instruction of [...code.values()].flat()) {
    const { name, operands } = instruction;
    if (!operands.some(isPlace) || COPIES.test(name) || isAssignment(instruction)) continue;
    if (name === "OpFunctionCall" || name === "OpReturnValue") continue;
    if (!readOperands(instruction, definitions).some((each) => "id" in each && isPlace(each.id))) continue;
    let axis = NaN;
    if (ACCESS_CHAIN.test(name)) axis = Number(constants.get(operands[1] ?? 0)?.bits);
    else if (name === "OpCompositeExtract") axis = Number(operands[1]);
    else if (name === "OpVectorShuffle" && operands[0] === operands[1])
      axis = operands.subarray(2).reduce((most, lane) => Math.max(most, lane % 3), 0);
    if (!(axis < 3)) return undefined;
    axes = Math.max(axes, axis + 1);
  }
  return axes;
}

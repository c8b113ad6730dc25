import { enumerant } from "../format/grammar.ts";
import { formatLiteral } from "./literals.ts";
import { readString, type SpirvInstruction } from "./parse.ts";

const LONGEST_NAME = 60;

/** Readable, distinct names for ids: debug names and built-ins, else what a type or a constant is. */
export function nameIds(
  instructions: readonly SpirvInstruction[],
  definitions: ReadonlyMap<number, SpirvInstruction>,
): (id: number | undefined) => string {
  const names = new Map<number | undefined, string>();
  const taken = new Set<string>();
  const nameOf = (id: number | undefined): string => names.get(id) ?? String(id);

  function suggest(id: number | undefined, suggestion: string | undefined): void {
    if (!suggestion || names.has(id)) return;
    let name = suggestion.slice(0, LONGEST_NAME).replace(/\W/g, "_").replace(/^\d/, "_$&");
    while (taken.has(name)) name += `_${id}`;
    taken.add(name);
    names.set(id, name);
  }

  function describe({ name, type, operands }: SpirvInstruction): string | undefined {
    const [first, second] = operands;
    switch (name) {
      case "OpTypeVoid":
        return "void";
      case "OpTypeBool":
        return "bool";
      case "OpTypeInt":
        return `${second ? "i" : "u"}${first}`;
      case "OpTypeFloat":
        return `f${first}`;
      case "OpTypeVector":
      case "OpTypeMatrix":
        return `${nameOf(first)}x${second}`;
      case "OpTypeArray":
      case "OpTypeRuntimeArray":
        return `array_${nameOf(first)}`;
      case "OpTypePointer":
        return `ptr_${enumerant("StorageClass", first).name}_${nameOf(second)}`;
      case "OpConstantTrue":
        return "true";
      case "OpConstantFalse":
        return "false";
      case "OpConstant":
        return `${nameOf(type)}_${formatLiteral(operands, definitions.get(type)).replaceAll("-", "n")}`;
      default:
        return undefined;
    }
  }

  for (const instruction of instructions) {
    const { name, result, operands } = instruction;
    if (name === "OpName") suggest(operands[0], readString(operands, 1)[0]);
    else if (name === "OpDecorate" && enumerant("Decoration", operands[1]).name === "BuiltIn") {
      suggest(operands[0], enumerant("BuiltIn", operands[2]).name);
    } else if (result) suggest(result, describe(instruction));
  }
  return nameOf;
}

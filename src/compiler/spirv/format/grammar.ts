import { ENUMERATIONS, INSTRUCTIONS, MASKS } from "./grammar.generated.ts";

/** An instruction or an enumerant, with the kinds of the operands that follow it. `*` marks a kind that repeats. */
export interface Form {
  readonly name: string;
  readonly operands: readonly string[];
}

function parseForm([name, ...operands]: string[]): Form {
  return { name: name!, operands };
}

function parseList(list: string): Map<number, Form> {
  const items = list.split(",").map((item) => item.split(" "));
  return new Map(items.map(([value, ...form]) => [Number(value), parseForm(form)]));
}

const instructions = new Map(
  Object.entries(INSTRUCTIONS).map(([opcode, form]) => [Number(opcode), parseForm(form.split(" "))]),
);
const enumerations = new Map(
  Object.entries({ ...ENUMERATIONS, ...MASKS }).map(([kind, list]) => [kind, parseList(list)]),
);

export function instructionForm(opcode: number): Form {
  return instructions.get(opcode) ?? { name: `Op${opcode}`, operands: [] };
}

/** `kind` is an operand kind, or the name of an extended instruction set. */
export function enumerant(kind: string, value: number | undefined): Form {
  return enumerations.get(kind)?.get(value ?? -1) ?? { name: String(value), operands: [] };
}

/** The enumerants that an operand stands for: one, or for a mask each of its bits. */
export function enumerantsOf(kind: string, value: number): Form[] {
  if (!(kind in MASKS) || value === 0) return [enumerant(kind, value)];
  const bits = Array.from({ length: 32 }, (_, position) => 2 ** position);
  return bits.filter((bit) => value & bit).map((bit) => enumerant(kind, bit));
}

/** The numbers of these enumerants of `kind`. The kind `Op` gives opcodes. */
export function numbersOf<Name extends string>(
  kind: string,
  names: readonly Name[],
): Readonly<Record<Name, number>> {
  const [forms, prefix] = kind === "Op" ? [instructions, "Op"] : [enumerations.get(kind) ?? [], ""];
  const numbers = new Map(Array.from(forms, ([number, { name }]) => [name, number]));
  const entries = names.map((name) => {
    const number = numbers.get(prefix + name);
    if (number === undefined) throw new Error(`the SPIR-V grammar has no ${kind} called ${name}`);
    return [name, number];
  });
  return Object.fromEntries(entries) as Record<Name, number>;
}

import { ENUMERATIONS, INSTRUCTIONS, MASKS } from "./grammar.generated.ts";

/** An instruction or an enumerant, with the kinds of the operands that follow it. `*` marks a kind that repeats. */
export interface Form {
  readonly name: string;
  readonly operands: readonly string[];
}

function parseForm([name, ...operands]: string[]): Form {
  return { name: name!, operands };
}

const LISTS = new Map(Object.entries({ ...ENUMERATIONS, ...MASKS }));

// Every run waits for this file to load, and meets few of these, so each is parsed when it is first asked for.
const instructions = new Map<number, Form>();
const enumerations = new Map<string, Map<number, Form>>();

function enumerationOf(kind: string): Map<number, Form> | undefined {
  const list = LISTS.get(kind);
  if (list !== undefined && !enumerations.has(kind)) {
    const items = list.split(",").map((item) => item.split(" "));
    enumerations.set(kind, new Map(items.map((item) => [Number(item[0]), parseForm(item.slice(1))])));
  }
  return enumerations.get(kind);
}

export function instructionForm(opcode: number): Form {
  const text = INSTRUCTIONS[opcode];
  if (text === undefined) return { name: `Op${opcode}`, operands: [] };
  if (!instructions.has(opcode)) instructions.set(opcode, parseForm(text.split(" ")));
  return instructions.get(opcode)!;
}

/** `kind` is an operand kind, or the name of an extended instruction set. */
export function enumerant(kind: string, value: number | undefined): Form {
  return enumerationOf(kind)?.get(value ?? -1) ?? { name: String(value), operands: [] };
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
  const numbers = new Map<string, number>();
  if (kind === "Op") {
    for (const opcode in INSTRUCTIONS)
      numbers.set(INSTRUCTIONS[opcode]!.split(" ", 1)[0]!.slice("Op".length), Number(opcode));
  } else enumerationOf(kind)?.forEach(({ name }, number) => numbers.set(name, number));
  const entries = names.map((name) => {
    const number = numbers.get(name);
    if (number === undefined) throw new Error(`the SPIR-V grammar has no ${kind} called ${name}`);
    return [name, number];
  });
  return Object.fromEntries(entries) as Record<Name, number>;
}

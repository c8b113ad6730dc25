import { enumerant, enumerantsOf, instructionForm } from "../format/grammar.ts";
import { formatLiteral, wordsOfType } from "./literals.ts";
import { readString, type SpirvInstruction } from "./parse.ts";

export type Operand = { readonly id: number } | { readonly text: string };

/** Splits an instruction's words into operands, by the grammar. Words that it does not explain are numbers. */
export function readOperands(
  { type, operands: words, kinds }: SpirvInstruction,
  definitions: ReadonlyMap<number, SpirvInstruction>,
): Operand[] {
  const operands: Operand[] = [];
  const expected = [...kinds];
  let next = 0;
  const text = (value: string): number => operands.push({ text: value });
  function literal(typeId: number | undefined): void {
    const declaration = definitions.get(typeId ?? 0);
    text(formatLiteral(words.subarray(next, (next += wordsOfType(declaration))), declaration));
  }

  while (next < words.length) {
    const kind = expected[0]?.endsWith("*") ? expected[0].slice(0, -1) : (expected.shift() ?? "number");
    if (kind === "id") {
      operands.push({ id: words[next++]! });
    } else if (kind === "number") {
      text(String(words[next++]));
    } else if (kind === "string") {
      const [string, end] = readString(words, next);
      text(JSON.stringify(string));
      next = end;
    } else if (kind === "value") {
      literal(type);
    } else if (kind === "case") {
      literal(definitions.get(words[0]!)?.type);
      expected.unshift("id");
    } else if (kind === "function") {
      const set = definitions.get(words[0]!);
      text(enumerant(set ? readString(set.operands, 0)[0] : "", words[next++]).name);
    } else if (kind === "opcode") {
      const form = instructionForm(words[next++]!);
      text(form.name.slice("Op".length));
      expected.unshift(...form.operands.slice(2));
    } else {
      const forms = enumerantsOf(kind, words[next++]!);
      text(forms.map(({ name }) => name).join("|"));
      expected.unshift(...forms.flatMap((form) => form.operands));
    }
  }
  return operands;
}

export function indexByResult(instructions: readonly SpirvInstruction[]): Map<number, SpirvInstruction> {
  return new Map(
    instructions.filter(({ result }) => result).map((instruction) => [instruction.result, instruction]),
  );
}

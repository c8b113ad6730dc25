// Text leaves the device in pieces, as print records, which host/printed-text.ts joins into lines. Each piece says how
// many lines it begins, so that those which do not fit in the report can be counted.

import type { TextForm } from "../base/compiled-kernel.ts";
import type { ScalarType } from "../base/value-types.ts";
import type { Origin } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { toWords } from "../ir/words.ts";
import type { Instance } from "./instance.ts";
import { checkedLoad } from "./memory-access.ts";

const PIECE_WORDS = 4;
const NEWLINE = 10;

/** A string in memory. It ends after `limit` bytes or, if it is `terminated`, at a zero before that. */
export interface Text {
  readonly address: Value;
  readonly limit: Value;
  readonly terminated?: boolean;
  readonly encoding?: "utf-8" | "utf-16";
}

/** A standalone shader has no report to print to. */
export function canPrint({ request }: Instance): boolean {
  return request.threads !== undefined;
}

export function printText(instance: Instance, text: Text, origin: Origin): void {
  if (!canPrint(instance)) return;
  const { builder } = instance;
  const { encoding = "utf-8" } = text;
  const width = encoding === "utf-8" ? 1 : 2;
  const zero = (): Variable => {
    const variable = new Variable("i32");
    builder.set(variable, builder.i32(0));
    return variable;
  };
  const [offset, count, lines] = [zero(), zero(), zero()];
  const words = Array.from({ length: PIECE_WORDS }, zero);
  const add = (variable: Variable, amount: Value | number): void =>
    builder.set(variable, builder.op("add", builder.get(variable), amount));

  builder.when(builder.compare("le_u", builder.i32(width), text.limit), () =>
    builder.repeat(() => {
      const address = builder.op("add", text.address, builder.get(offset));
      const unit = checkedLoad(instance, { address, origin }, width)[0]!;
      const isText = text.terminated ? builder.compare("ne", unit, 0) : builder.bool(true);
      builder.when(isText, () => {
        const old = [...words.map((word) => builder.get(word)), unit];
        words.forEach((word, index) => {
          const carried = builder.op("shl", old[index + 1]!, 32 - 8 * width);
          builder.set(word, builder.op("or", builder.op("shr_u", old[index]!, 8 * width), carried));
        });
        add(lines, advanceLine(instance, builder.compare("ne", unit, NEWLINE)));
        add(count, width);
      });
      add(offset, width);
      const left = builder.op("sub", text.limit, builder.get(offset));
      const goesOn = builder.op("and", isText, builder.compare("le_u", builder.i32(width), left));
      const enough = builder.select(goesOn, builder.i32(4 * PIECE_WORDS), builder.i32(1));
      builder.when(builder.compare("le_u", enough, builder.get(count)), () => {
        const values = [lines, count, ...words].map((variable) => builder.get(variable));
        emitPiece(
          instance,
          { encoding },
          values.slice(1).map((): ScalarType => "u32"),
          values,
          origin,
        );
        for (const variable of [count, lines]) builder.set(variable, builder.i32(0));
      });
      return goesOn;
    }),
  );
}

/** Prints the low byte of `value`. */
export function printByte(instance: Instance, value: Value, origin: Origin): void {
  const { builder } = instance;
  const word = builder.op("shl", value, 24);
  const lines = advanceLine(instance, builder.compare("ne", word, NEWLINE << 24));
  emitPiece(instance, { encoding: "utf-8" }, ["u32", "u32"], [lines, builder.i32(1), word], origin);
}

/** Prints numbers by a format of C's, which the host applies. */
export function printFormat(
  instance: Instance,
  format: string,
  types: readonly ScalarType[],
  words: readonly Value[],
  origin: Origin,
): void {
  if (!canPrint(instance) || format === "") return;
  const { builder } = instance;
  const first = advanceLine(instance, builder.bool(!format.endsWith("\n")));
  const lines = builder.op("add", first, format.slice(0, -1).split("\n").length - 1);
  emitPiece(instance, { format }, types, [lines, ...words], origin);
}

export function printDecimal(instance: Instance, type: ScalarType, value: Value, origin: Origin): void {
  if (!canPrint(instance)) return;
  const { builder } = instance;
  const lines = advanceLine(instance, builder.bool(true));
  emitPiece(instance, { decimal: type }, [type], [lines, ...toWords(builder, value)], origin);
}

export function markSource(instance: Instance, origin: Origin): void {
  if (canPrint(instance)) emitPiece(instance, { marksSource: true }, [], [instance.builder.i32(0)], origin);
}

/** Notes whether the text now ends within a line. Returns 1 if what was just printed began one. */
function advanceLine({ builder, isInLine }: Instance, endsInLine: Value): Value {
  const begins = builder.op("xor", isInLine.get(), 1);
  isInLine.set(builder.fromBool(endsInLine));
  return begins;
}

function emitPiece(
  { builder }: Instance,
  text: TextForm,
  types: readonly ScalarType[],
  words: Value[],
  origin: Origin,
): void {
  builder.emit("print", "void", words, 0, { origin, types: ["u32", ...types], text });
}

import { MATH_NAMES } from "./device-operations.ts";
import { Names, attribute, joinWords, printSubject } from "./print-subjects.ts";
import { UPDATES } from "./subjects.ts";
import { isWide, type Block, type IrFunction, type Value } from "./value.ts";

/** A function, with the merge blocks of its selections and loops once it has been structured. */
interface Printable extends IrFunction {
  readonly constructs?: ReadonlyMap<Block, { readonly merge: Block; readonly continuing?: Block }>;
}

export interface PrintOptions {
  /** Which values to print; all by default. */
  readonly shows?: (value: Value) => boolean;
  /** A comment for the end of a value's line. */
  readonly comment?: (value: Value) => string | undefined;
}

/**
 * The function as text: its memories, then its blocks. Values are numbered in order, so equal functions print
 * alike. docs/command-line.md explains the notation.
 */
export function printFunction(
  { blocks, constructs }: Printable,
  { shows = () => true, comment }: PrintOptions = {},
): string {
  const names = new Names();
  const valuesOf = ({ phis, body }: Block): Value[] => [...phis, ...body].filter(shows);
  const numbers = new Map(
    blocks
      .flatMap(valuesOf)
      .filter(({ type }) => type !== "void")
      .map((value, index) => [value, index]),
  );
  const operand = (value: Value): string => (value.block ? `v${numbers.get(value)}` : printConstant(value));
  const instruction = (value: Value): string => {
    const remark = comment?.(value);
    return joinWords([
      value.type !== "void" && `${operand(value)}: ${value.type} =`,
      value.op,
      printImmediate(value),
      ...(value.subject ? printSubject(value.op, value.subject, names) : []),
      value.args.map(operand).join(", "),
      remark && ` ; ${remark}`,
    ]);
  };
  const lines = blocks.flatMap((block) => {
    const { merge, continuing } = constructs?.get(block) ?? {};
    const exit = joinWords([
      printExit(block, operand),
      merge && attribute("merge", label(merge)),
      continuing && attribute("continue", label(continuing)),
    ]);
    return [
      `${label(block)}:${block.phis.some(shows) ? ` from ${block.predecessors.map(label).join(", ")}` : ""}`,
      ...[...valuesOf(block).map(instruction), exit].map((line) => `  ${line}`),
    ];
  });
  return [...names.declarations, ...lines].join("\n");
}

function label({ order }: Block): string {
  return order < 0 ? "unreachable" : `b${order}`;
}

function printImmediate({ op, immediate }: Value): string | undefined {
  if (op === "update") return UPDATES[immediate];
  if (op === "math") return MATH_NAMES[immediate];
  if (op === "read" || op === "write") return immediate === 4 ? undefined : `${immediate}B`;
  return op === "lane" || immediate !== 0 ? String(immediate) : undefined;
}

/** An i32 or a bool stands alone, and any other constant is followed by its type. */
function printConstant({ op, type, immediate, wide }: Value): string {
  if (op === "undefined") return `${op}:${type}`;
  if (type === "bool") return String(immediate === 1);
  if (type === "i32") return String(immediate | 0);
  if (type !== "f32" && type !== "f64") return `${BigInt.asIntN(64, wide)}:${type}`;
  const float = isWide(type)
    ? new Float64Array(BigUint64Array.of(wide).buffer)[0]!
    : new Float32Array(Uint32Array.of(immediate).buffer)[0]!;
  // NaNs differ only in their bits.
  if (Number.isNaN(float)) return `0x${(isWide(type) ? wide : immediate).toString(16)}:${type}`;
  return `${Object.is(float, -0) ? "-0" : float}:${type}`;
}

function printExit({ successors, condition, cases }: Block, operand: (value: Value) => string): string {
  const targets = successors
    .map(
      (successor, index) => (cases?.[index]?.length ? `${cases[index].join("|")}: ` : "") + label(successor),
    )
    .join(", ");
  if (condition) return `${cases ? "switch" : "branch"} ${operand(condition)}, ${targets}`;
  return targets === "" ? "end" : `jump ${targets}`;
}

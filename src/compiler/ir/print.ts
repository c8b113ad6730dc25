import { MATH_NAMES } from "./device-operations.ts";
import { UPDATES, type OwnArea, type Subject } from "./subjects.ts";
import { isWide, type Block, type IrFunction, type Value } from "./value.ts";

/** The function as text. Values are numbered in order, so equal functions print alike. */
export function printFunction({ blocks }: IrFunction): string {
  const numbers = new Map(
    blocks
      .flatMap(({ phis, body }) => [...phis, ...body])
      .filter(({ type }) => type !== "void")
      .map((value, index) => [value, index]),
  );
  const operand = (value: Value): string => (value.block ? `v${numbers.get(value)}` : printConstant(value));
  const instruction = (value: Value): string => {
    const result = value.type === "void" ? "" : `${operand(value)}: ${value.type} = `;
    const detail =
      value.op === "update"
        ? UPDATES[value.immediate]
        : value.op === "math"
          ? MATH_NAMES[value.immediate]
          : value.op === "lane"
            ? value.immediate
            : undefined;
    return `  ${result}${[value.op, detail, printSubject(value.subject), value.args.map(operand).join(", ")].filter((part) => part !== undefined && part !== "").join(" ")}`;
  };
  return blocks
    .flatMap((block) => [
      `${label(block)}:${block.phis.length > 0 ? ` from ${block.predecessors.map(label).join(", ")}` : ""}`,
      ...[...block.phis, ...block.body].map(instruction),
      `  ${printExit(block, operand)}`,
    ])
    .join("\n");
}

function label({ order }: Block): string {
  return `b${order}`;
}

function printConstant({ op, type, immediate, wide }: Value): string {
  if (op === "undefined") return op;
  if (type === "bool") return String(immediate === 1);
  if (type === "f32") return String(new Float32Array(Uint32Array.of(immediate).buffer)[0]);
  if (type === "f64") return String(new Float64Array(BigUint64Array.of(wide).buffer)[0]);
  return String(isWide(type) ? BigInt.asIntN(64, wide) : immediate | 0);
}

function printSubject(subject: Subject | OwnArea | undefined): string | undefined {
  if (!subject) return undefined;
  if ("width" in subject)
    return `${subject.width > 0 ? `${subject.width}B ` : ""}${printSubject(subject.place) ?? "anywhere"}`;
  if ("region" in subject) return subject.region.name;
  if ("variable" in subject)
    return subject.variable + (subject.axis === undefined ? "" : `.${"xyz"[subject.axis]}`);
  if ("parameter" in subject) return `argument${subject.parameter}`;
  return "name" in subject ? subject.name : "kind" in subject ? subject.kind : undefined;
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

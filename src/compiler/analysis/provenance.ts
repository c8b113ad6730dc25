import type { Access, Region, Subject } from "../ir/subjects.ts";
import { constantOf, findValues, type IrFunction, type Value } from "../ir/value.ts";
import { iterateToFixpoint, savedValues } from "./fixpoint.ts";

/** How a value depends on the regions' addresses. */
type Lineage =
  /** Each region's address times its weight, plus a number. So the difference of two pointers to one buffer is a number. */
  | { readonly kind: "sum"; readonly weights: readonly number[] }
  /** A pointer to one of these; the index after the last region stands for the invocation's own memory. */
  | { readonly kind: "one-of"; readonly places: ReadonlySet<number> }
  | { readonly kind: "unknown" };

const UNKNOWN: Lineage = { kind: "unknown" };
/** A mask below this takes a pointer's alignment, and one that clears no more than this rounds it. */
const ALIGNMENT_MASKS = 0x10000;

export interface Candidates {
  readonly regions: readonly Region[];
  readonly own: boolean;
}

/** Traces each address back to the arguments that it can point into. */
export class Provenance {
  readonly regions: readonly Region[];
  private readonly number: Lineage;
  private readonly lineages: (Lineage | undefined)[];
  private readonly saved: ReadonlyMap<Subject | undefined, Value>;
  /** The places where a pointer may have been stored, and so where a loaded value may be one. */
  private readonly holdsPointers: Set<Subject | "own"> = new Set();

  constructor(code: IrFunction) {
    this.regions = [
      ...new Set(findValues(code, ({ op }) => op === "base").map(({ subject }) => subject as Region)),
    ];
    this.number = { kind: "sum", weights: this.regions.map(() => 0) };
    this.lineages = new Array<Lineage | undefined>(code.valueCount);
    this.saved = savedValues(code);
    if (this.regions.length === 0) return;
    iterateToFixpoint(code, (value) => {
      const [before, escapes] = [this.lineages[value.id], this.holdsPointers.size];
      this.lineages[value.id] = this.join(before, this.transfer(value));
      return this.lineages[value.id] !== before || this.holdsPointers.size > escapes;
    });
  }

  candidates(address: Value): Candidates {
    const places = this.placesOf(this.of(address) ?? this.number);
    return {
      regions: this.regions.filter((_, index) => places?.has(index) ?? true),
      own: places?.has(this.regions.length) ?? true,
    };
  }

  private of(value: Value | undefined): Lineage | undefined {
    return value?.op === "constant" ? this.number : value && this.lineages[value.id];
  }

  private placesOf(lineage: Lineage): ReadonlySet<number> | undefined {
    if (lineage.kind !== "sum") return lineage.kind === "one-of" ? lineage.places : undefined;
    const used = lineage.weights.filter((weight) => weight !== 0);
    if (used.length === 0) return new Set([this.regions.length]);
    return used.length === 1 && used[0] === 1 ? new Set([lineage.weights.indexOf(1)]) : undefined;
  }

  /** Returns `a` itself when it already covers `b`. */
  private join(a: Lineage | undefined, b: Lineage | undefined): Lineage | undefined {
    if (!a || !b || a === b) return a ?? b;
    if (
      a.kind === "sum" &&
      b.kind === "sum" &&
      a.weights.every((weight, index) => weight === b.weights[index])
    )
      return a;
    const [first, second] = [this.placesOf(a), this.placesOf(b)];
    if (!first || !second) return UNKNOWN;
    const places = new Set([...first, ...second]);
    return a.kind === "one-of" && places.size === first.size ? a : { kind: "one-of", places };
  }

  private sum(a: Lineage, b: Lineage, factor: number): Lineage {
    if (b === this.number) return a;
    if (a === this.number && factor === 1) return b;
    if (a.kind !== "sum" || b.kind !== "sum") return UNKNOWN;
    const weights = a.weights.map((weight, index) => (weight + Math.imul(factor, b.weights[index]!)) | 0);
    return weights.some((weight) => weight !== 0) ? { kind: "sum", weights } : this.number;
  }

  private transfer(value: Value): Lineage | undefined {
    const { op, args, subject } = value;
    if (value.type === "bool") return this.number;
    switch (op) {
      case "base":
        return { kind: "sum", weights: this.regions.map((region) => Number(region === subject)) };
      case "restore":
        return this.of(this.saved.get(subject));
      case "load":
      case "store":
      case "atomic":
        return this.access(value);
      case "phi":
        return args.reduce<Lineage | undefined>(
          (all, argument) => this.join(all, this.of(argument)),
          undefined,
        );
      case "select":
      case "min_u":
      case "max_u":
      case "min_s":
      case "max_s":
        return this.join(this.of(args.at(-2)), this.of(args.at(-1)));
    }
    const operands = args.map((argument) => (argument.op === "undefined" ? this.number : this.of(argument)));
    if (operands.every((operand) => operand === this.number)) return this.number;
    return operands.includes(undefined) ? undefined : this.arithmetic(value, operands[0]!, operands[1]);
  }

  private arithmetic({ op, type, args }: Value, a: Lineage, b: Lineage | undefined): Lineage {
    const constant = args[1] && constantOf(args[1]);
    if (type !== "i32") return UNKNOWN;
    if (op === "add" || op === "sub") return this.sum(a, b!, op === "add" ? 1 : -1);
    if (op === "neg" || op === "not") return this.sum(this.number, a, -1);
    if (constant === undefined) return UNKNOWN;
    if (op === "mul" || op === "shl")
      return this.sum(this.number, a, op === "mul" ? constant : 1 << constant);
    if (constant < ALIGNMENT_MASKS && (op === "and" || op === "rem_u")) return this.number;
    const changesLowBits =
      op === "and"
        ? ~constant >>> 0 < ALIGNMENT_MASKS
        : (op === "or" || op === "xor") && constant < ALIGNMENT_MASKS;
    return changesLowBits ? a : UNKNOWN;
  }

  private access({ args, subject }: Value): Lineage {
    const { place } = subject as Access;
    const stored = args.slice(1).some((operand) => (this.of(operand) ?? this.number) !== this.number);
    if (place?.kind === "own" || (!stored && this.holdsPointers.size === 0)) return this.number;
    const { regions, own } = place ? { regions: [place], own: false } : this.candidates(args[0]!);
    const places = own ? [...regions, "own" as const] : regions;
    if (stored) for (const each of places) this.holdsPointers.add(each);
    return places.some((each) => this.holdsPointers.has(each)) ? UNKNOWN : this.number;
  }
}

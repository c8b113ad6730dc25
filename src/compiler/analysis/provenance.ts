import type { Region, StackSlot } from "../ir/subjects.ts";
import { constantOf, findValues, type AccessValue, type IrFunction, type Value } from "../ir/value.ts";
import { iterateToFixpoint, savedValues } from "./fixpoint.ts";
import { NUMBER, OWN, addScaled, join, mix, placeOfRegion, placesOf, type Lineage } from "./lineage.ts";

/**
 * An `and` with a mask below this extracts an address's low bits, which are a plain number. One that clears only
 * such bits aligns the pointer, and keeps its provenance.
 */
const ALIGNMENT_MASKS = 0x10000;

export interface Candidates {
  readonly regions: readonly Region[];
  readonly own: boolean;
}

/** Pointer provenance: which pointer arguments each address can be derived from. */
export class Provenance {
  readonly regions: readonly Region[];
  private readonly lineages: (Lineage | undefined)[];
  private readonly saved: ReadonlyMap<StackSlot, Value>;
  /** The lineage of everything stored in each place, so that pointers are followed through memory. */
  private readonly contents: Map<Region | "own", Lineage> = new Map();
  private contentChanges: number = 0;

  constructor(code: IrFunction) {
    this.regions = [...new Set(findValues(code, "base").map(({ subject }) => subject))];
    this.lineages = new Array<Lineage | undefined>(code.valueCount);
    this.saved = savedValues(code);
    if (this.regions.length === 0) return;
    iterateToFixpoint(code, (value) => {
      const [before, changes] = [this.lineages[value.id], this.contentChanges];
      this.lineages[value.id] = join(before, this.transfer(value));
      return this.lineages[value.id] !== before || this.contentChanges > changes;
    });
  }

  candidates(address: Value): Candidates {
    const places = placesOf(this.of(address) ?? NUMBER);
    return {
      regions: this.regions.filter((_, index) => places & placeOfRegion(index)),
      own: (places & OWN) !== 0n,
    };
  }

  private of(value: Value | undefined): Lineage | undefined {
    return value?.op === "constant" ? NUMBER : value && this.lineages[value.id];
  }

  // prettier-ignore
  private transfer(value: Value): Lineage | undefined {
    const { op, args, subject } = value;
    if (value.type === "bool") return NUMBER;
    switch (op) {
      case "base":
        return { kind: "sum", weights: this.regions.map((region) => Number(region === subject)) };
      case "restore":
        return this.of(this.saved.get(subject));
      case "load": case "store": case "atomic":
        return this.access(value);
      case "phi":
        return args.reduce<Lineage | undefined>((all, argument) => join(all, this.of(argument)), undefined);
      case "select": case "min_u": case "max_u": case "min_s": case "max_s":
        return join(this.of(args.at(-2)), this.of(args.at(-1)));
    }
    if (args.every((argument) => this.of(argument) === NUMBER)) return NUMBER;
    const operands = args.flatMap((argument) => (argument.op === "undefined" ? NUMBER : (this.of(argument) ?? [])));
    return operands.length < args.length ? undefined : (arithmetic(value, operands[0]!, operands[1]) ?? mix(...operands));
  }

  private access({ args, subject }: AccessValue): Lineage {
    const { place } = subject;
    const stored = mix(...args.slice(1).map((operand) => this.of(operand) ?? NUMBER));
    if (place?.kind === "own" || place?.kind === "packed" || (stored === NUMBER && this.contents.size === 0))
      return NUMBER;
    const { regions, own } = place ? { regions: [place], own: false } : this.candidates(args[0]!);
    const places = own ? [...regions, "own" as const] : regions;
    for (const each of stored === NUMBER ? [] : places) {
      const before = this.contents.get(each);
      this.contents.set(each, join(before, stored)!);
      if (this.contents.get(each) !== before) this.contentChanges++;
    }
    return mix(...places.map((each) => this.contents.get(each) ?? NUMBER));
  }
}

/** Undefined for an operation that does nothing recognisable to a pointer. */
function arithmetic({ op, type, args }: Value, a: Lineage, b: Lineage | undefined): Lineage | undefined {
  const constant = args[1] && constantOf(args[1]);
  if (type !== "i32") return undefined;
  if (op === "add" || op === "sub") return addScaled(a, b!, op === "add" ? 1 : -1);
  if (op === "neg" || op === "not") return addScaled(NUMBER, a, -1);
  if (constant === undefined) return undefined;
  if (op === "mul" || op === "shl") return addScaled(NUMBER, a, op === "mul" ? constant : 1 << constant);
  if (constant < ALIGNMENT_MASKS && (op === "and" || op === "rem_u")) return NUMBER;
  const changesLowBits =
    op === "and"
      ? ~constant >>> 0 < ALIGNMENT_MASKS
      : (op === "or" || op === "xor") && constant < ALIGNMENT_MASKS;
  return changesLowBits ? a : undefined;
}

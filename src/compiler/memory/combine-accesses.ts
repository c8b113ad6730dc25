import { Alignment } from "../analysis/alignment.ts";
import type { Builder } from "../ir/builder.ts";
import { constantOperand } from "../ir/peephole-arithmetic.ts";
import { PASS, rewrite, Rewriter, type Pass, type Rules } from "../ir/rewrite.ts";
import type { Access, Region } from "../ir/subjects.ts";
import {
  constantOf,
  isAccess,
  type AccessValue,
  type Block,
  type IrFunction,
  type Value,
} from "../ir/value.ts";
import { byteMask } from "./word-memory.ts";

const WORD = 4;
const VECTOR = 16;

/** Accesses of one kind, within one block, to the same aligned word or vector. */
interface Group {
  readonly place: Access["place"];
  /** The address without its constant part. */
  readonly base: Value | undefined;
  /** Each access, and where in the unit it starts. */
  readonly members: Map<AccessValue, number>;
  /** A check lies between its loads, so the later ones may be out of bounds when the first is not. */
  spansCheck?: boolean;
  loaded?: Value;
}

/** Joins neighbouring bytes into words, and a buffer's neighbouring words into vectors. */
export function combineAccesses(code: IrFunction): IrFunction {
  let current = code;
  for (const unit of [WORD, VECTOR]) {
    const isCandidate = (value: Value): boolean => fitsIn(value, unit);
    if (!current.blocks.some(({ body }) => body.filter(isCandidate).length > (unit === WORD ? 0 : 2)))
      continue;
    const alignment = new Alignment(current);
    const groups = current.blocks
      .flatMap((block) => findGroups(block, unit, alignment))
      .filter((group) => isWorthJoining(group, unit));
    if (groups.length > 0) current = rewrite(current, (rewriter) => new Combiner(rewriter, unit, groups));
  }
  return current;
}

function fitsIn({ op, subject }: Value, unit: number): boolean {
  if (op !== "load" && op !== "store") return false;
  const { place, width } = subject;
  return unit === WORD ? width < WORD : width === WORD && place!.kind === "buffer";
}

/** Groups a block's accesses. A group is closed by any instruction that its members cannot be moved across. */
function findGroups(block: Block, unit: number, alignment: Alignment): Group[] {
  const groups: Group[] = [];
  const open = { load: new Map<string, Group>(), store: new Map<string, Group>() };
  const close = (kind: keyof typeof open, test: (group: Group) => boolean): void => {
    for (const [key, group] of open[kind]) if (test(group)) open[kind].delete(key);
  };
  const checksBefore = new Map<Group, number>();
  let checks = 0;
  const places = new Map<Access["place"], number>();
  for (const value of block.body) {
    const { op } = value;
    // A load may move up past a check, but a store may not move down past one.
    if (op === "check") {
      checks++;
      open.store.clear();
    }
    if (op === "atomic" || op === "barrier" || op === "fence")
      for (const each of Object.values(open)) each.clear();
    if (op !== "load" && op !== "store") continue;

    const { place, width } = value.subject;
    const address = value.args[0]!;
    const addend = constantOf(address) ?? constantOperand(address, "add");
    const base = addend === undefined ? address : address.args[0];
    const position = fitsIn(value, unit) ? alignment.remainder(address, unit) : undefined;
    const joins = position !== undefined && position % width === 0;
    close(op === "load" ? "store" : "load", (group) => group.place === place);
    if (op === "store") close("store", (group) => group.place === place && (!joins || group.base !== base));
    if (!joins) continue;

    if (!places.has(place)) places.set(place, places.size);
    const key = `${places.get(place)} ${base?.id} ${((addend ?? 0) - position) | 0}`;
    if (!open[op].has(key)) open[op].set(key, groups[groups.push({ place, base, members: new Map() }) - 1]!);
    const group = open[op].get(key)!;
    if (group.members.size === 0) checksBefore.set(group, checks);
    group.members.set(value, position);
    group.spansCheck = checks > checksBefore.get(group)!;
  }
  return groups;
}

function isWorthJoining({ place, members, spansCheck }: Group, unit: number): boolean {
  const spans = [...members].map(([{ subject }, position]) => ({
    position,
    width: subject.width,
  }));
  const covered = new Set(
    spans.flatMap(({ position, width }) => Array.from({ length: width }, (_, index) => position + index)),
  ).size;
  if ([...members.keys()][0]!.op === "load") {
    // Under robust buffer access, a vector that is partly out of bounds may read as zero in every lane.
    const cannotOverhang =
      ((place as Region).byteLength ?? 1) % VECTOR === 0 || (covered === VECTOR && !spansCheck);
    return unit === WORD || (covered > VECTOR / 2 && cannotOverhang);
  }
  return covered === unit && spans.reduce((sum, { width }) => sum + width, 0) === unit;
}

/** A group's loads happen at the first of them, and its stores at the last. */
class Combiner implements Rules {
  private readonly builder: Builder;
  private readonly groups: ReadonlyMap<Value, Group>;

  constructor(
    private readonly rewriter: Rewriter,
    private readonly unit: number,
    groups: readonly Group[],
  ) {
    this.builder = rewriter.builder;
    this.groups = new Map(
      groups.flatMap((group) => [...group.members.keys()].map((member) => [member, group])),
    );
  }

  instruction(value: Value, args: Value[]): Value | void | Pass {
    const group = this.groups.get(value);
    if (!group || !isAccess(value)) return PASS;
    const { builder, unit } = this;
    const position = group.members.get(value)!;
    const start = builder.op("sub", args[0]!, position);
    const access = { ...value.subject, width: unit };
    if (value.op === "store") {
      return value === [...group.members.keys()].at(-1)
        ? builder.emit("store", "void", [start, this.joined(group)], 0, access)
        : undefined;
    }
    group.loaded ??= builder.emit("load", unit === WORD ? "i32" : "i32x4", [start], 0, access);
    if (unit === VECTOR) return builder.lane(group.loaded, position / WORD);
    return builder.op("and", builder.op("shr_u", group.loaded, 8 * position), byteMask(value.subject.width));
  }

  private joined({ members }: Group): Value {
    const { builder } = this;
    const parts = [...members]
      .sort((a, b) => a[1] - b[1])
      .map(([{ args, subject }, position]) => {
        const stored = this.rewriter.mapped(args[1]!);
        return this.unit === VECTOR
          ? stored
          : builder.op("shl", builder.op("and", stored, byteMask(subject.width)), 8 * position);
      });
    return this.unit === VECTOR
      ? builder.vector(parts)
      : parts.reduce((word, part) => builder.op("or", word, part));
  }
}

import { Alignment } from "../analysis/alignment.ts";
import type { Builder } from "../ir/builder.ts";
import { PASS, rewrite, Rewriter, type Pass, type Rules } from "../ir/rewrite.ts";
import type { Access, Region } from "../ir/subjects.ts";
import { isAccess, type IrFunction, type Value } from "../ir/value.ts";
import { findGroups, type Footprint, type Group } from "./neighbours.ts";
import { byteMask } from "./word-memory.ts";

const WORD = 4;
const VECTOR = 16;

/** Joins neighbouring bytes into words, and a buffer's neighbouring words into vectors. */
export function combineAccesses(code: IrFunction): IrFunction {
  let current = code;
  for (const unit of [WORD, VECTOR]) {
    const isCandidate = (value: Value): boolean => fitsIn(value, unit);
    if (!current.blocks.some(({ body }) => body.filter(isCandidate).length > (unit === WORD ? 0 : 2)))
      continue;
    const alignment = new Alignment(current);
    const groups = current.blocks
      .flatMap((block) => findGroups(block, alignment, (value) => footprintOf(value, unit)))
      .filter(isWorthJoining);
    if (groups.length > 0) current = rewrite(current, (rewriter) => new Combiner(rewriter, unit, groups));
  }
  return current;
}

function fitsIn({ op, subject }: Value, unit: number): boolean {
  if (op !== "load" && op !== "store") return false;
  const { place, width } = subject;
  return unit === WORD ? width < WORD : width === WORD && place!.kind === "buffer";
}

function footprintOf(value: Value, unit: number): Footprint | undefined {
  if (value.op !== "load" && value.op !== "store") return undefined;
  const { place, width } = value.subject;
  return {
    isStore: value.op === "store",
    place: place!,
    scale: 1,
    width,
    unit: fitsIn(value, unit) ? unit : undefined,
  };
}

function widthOf({ subject }: Value): number {
  return (subject as Access).width;
}

function isWorthJoining({ place, members, spansCheck, unit }: Group): boolean {
  const spans = [...members].map(([member, position]) => ({ position, width: widthOf(member) }));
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
  private readonly loaded: Map<Group, Value> = new Map();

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
    const loaded =
      this.loaded.get(group) ?? builder.emit("load", unit === WORD ? "i32" : "i32x4", [start], 0, access);
    this.loaded.set(group, loaded);
    if (unit === VECTOR) return builder.lane(loaded, position / WORD);
    return builder.op("and", builder.op("shr_u", loaded, 8 * position), byteMask(value.subject.width));
  }

  private joined({ members }: Group): Value {
    const { builder } = this;
    const parts = [...members]
      .sort((a, b) => a[1] - b[1])
      .map(([member, position]) => {
        const stored = this.rewriter.mapped(member.args[1]!);
        return this.unit === VECTOR
          ? stored
          : builder.op("shl", builder.op("and", stored, byteMask(widthOf(member))), 8 * position);
      });
    return this.unit === VECTOR
      ? builder.vector(parts)
      : parts.reduce((word, part) => builder.op("or", word, part));
  }
}

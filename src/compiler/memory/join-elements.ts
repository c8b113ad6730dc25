import { unsigned } from "../analysis/interval.ts";
import type { Ranges } from "../analysis/ranges.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { PASS, rewrite } from "../ir/rewrite.ts";
import type { WordArray } from "../ir/subjects.ts";
import type { IrFunction, Value } from "../ir/value.ts";
import { bytesOf } from "../passes/clamp-accesses.ts";
import { findGroups, type Footprint, type Group } from "./neighbours.ts";
import { byteMask } from "./word-memory.ts";

const WORD = 4;
const LANES = 4;

/**
 * Joins a buffer's neighbouring words into vectors, and narrow writes into words. It does for lowered code what
 * combine-accesses.ts does earlier, since coarsening makes new neighbours. `ranges` must not trust checks.
 */
export function joinElements(code: IrFunction, ranges: Ranges): IrFunction {
  const live = findLiveValues(code);
  const groups = code.blocks
    .flatMap((block) =>
      findGroups(block, ranges.alignment, (value) => (live[value.id] ? footprintOf(value) : undefined)),
    )
    .filter((group) => isWorthJoining(group, ranges));
  if (groups.length === 0) return code;
  const groupOf = new Map(groups.flatMap((group) => [...group.members.keys()].map((each) => [each, group])));
  const loaded = new Map<Group, Value>();
  return rewrite(code, (rewriter) => {
    const { builder } = rewriter;
    const indexOf = (access: Value, { unit, members }: Group, index: Value): Value =>
      builder.op("div_u", builder.op("sub", index, members.get(access)), unit);
    const joined = ({ members }: Group, size: number): Value => {
      const parts = [...members].sort((a, b) => a[1] - b[1]).map(([{ args }]) => rewriter.mapped(args[1]!));
      if (size === WORD) return builder.vector(parts);
      return parts
        .map((part, at) => builder.op("shl", builder.op("and", part, byteMask(size)), 8 * size * at))
        .reduce((word, part) => builder.op("or", word, part));
    };
    return {
      instruction(value, [index]) {
        const group = groupOf.get(value);
        if (!group) return PASS;
        const [array, size] = [group.place as WordArray, value.immediate];
        if (value.op === "write") {
          if (value !== [...group.members.keys()].at(-1)) return;
          return builder.write(array, indexOf(value, group, index!), joined(group, size), size * group.unit);
        }
        if (!loaded.has(group))
          loaded.set(group, builder.read(array, indexOf(value, group, index!), "i32x4", WORD * LANES));
        return builder.lane(loaded.get(group)!, group.members.get(value)!);
      },
    };
  });
}

function footprintOf({ op, subject, immediate: size }: Value): Footprint | undefined {
  if ((op !== "read" && op !== "write") || subject.kind !== "buffer") return undefined;
  const unit = size === WORD ? LANES : size < WORD ? WORD / size : undefined;
  return { isStore: op === "write", place: subject, scale: size, width: 1, unit };
}

function isWorthJoining({ place, members, unit }: Group, ranges: Ranges): boolean {
  const [first, position] = [...members][0]!;
  const covered = new Set(members.values()).size;
  const bytes = bytesOf(place as WordArray);
  if (first.op === "write") return covered === unit && members.size === unit;
  // Under robust buffer access, a vector that is partly out of bounds may read as zero in every lane.
  const last = unsigned(ranges.at(first.args[0]!, first)).high - position + LANES - 1;
  const cannotOverhang =
    bytes === undefined ? covered === LANES : bytes % (WORD * LANES) === 0 || WORD * last < bytes;
  return covered > LANES / 2 && cannotOverhang;
}

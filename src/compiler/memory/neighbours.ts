import type { Alignment } from "../analysis/alignment.ts";
import type { Span } from "../base/spans.ts";
import { constantOperand } from "../ir/peephole-arithmetic.ts";
import { constantOf, type Block, type Value } from "../ir/value.ts";

/** What a load or a store touches. Its first operand is its address. */
export interface Footprint {
  readonly isStore: boolean;
  readonly place: object;
  /** The bytes that each step of the address stands for. */
  readonly scale: number;
  /** Both count as the address does. With no unit, the access joins no group. */
  readonly width: number;
  readonly unit?: number;
}

/** Loads, or stores, within one block, to the same aligned unit. */
export interface Group {
  readonly place: object;
  /** The address without its constant part. */
  readonly base: Value | undefined;
  readonly scale: number;
  readonly unit: number;
  /** Each access, and where in the unit it starts. */
  readonly members: Map<Value, number>;
  /** A check lies between its loads, so the later ones may be out of bounds when the first is not. */
  spansCheck?: boolean;
}

/**
 * Groups a block's accesses, so that a group's loads can happen at the first of them, and its stores at the last. A
 * group is closed by any instruction that its members cannot be moved across.
 */
export function findGroups(
  block: Block,
  alignment: Alignment,
  footprintOf: (value: Value) => Footprint | undefined,
): Group[] {
  const groups: Group[] = [];
  const [loads, stores] = [new Map<string, Group>(), new Map<string, Group>()];
  const close = (open: Map<string, Group>, test: (group: Group) => boolean): void => {
    for (const [key, group] of open) if (test(group)) open.delete(key);
  };
  const checksBefore = new Map<Group, number>();
  /** For a group of stores, what it stores. For one of loads, what is stored after its first. */
  const touched = new Map<Group, Span[]>();
  let checks = 0;
  const places = new Map<object, number>();
  for (const value of block.body) {
    const { op } = value;
    // A load may move up past a check, but a store may not move down past one.
    if (op === "check") {
      checks++;
      stores.clear();
    }
    if (op === "atomic" || op === "update" || op === "barrier" || op === "fence")
      for (const open of [loads, stores]) open.clear();
    const footprint = footprintOf(value);
    if (!footprint) continue;

    const { isStore, place, scale, width, unit } = footprint;
    const address = value.args[0]!;
    const addend = constantOf(address) ?? constantOperand(address, "add");
    const base = addend === undefined ? address : address.args[0];
    const position = unit && alignment.remainder(address, unit);
    const joins = position !== undefined && position % width === 0;
    // With the same base, two accesses overlap only if their constants say so.
    const start = (addend ?? 0) | 0;
    const isComparable = (group: Group): boolean => group.base === base && group.scale === scale;
    const overlaps = (span: Span): boolean =>
      ((start - span.start) | 0) < span.end - span.start && ((span.start - start) | 0) < width;
    if (isStore) {
      close(loads, (group) => group.place === place && !isComparable(group));
      for (const group of loads.values())
        if (group.place === place) touched.get(group)!.push({ start, end: start + width });
      close(stores, (group) => group.place === place && (!joins || !isComparable(group)));
    } else {
      close(
        stores,
        (group) => group.place === place && (!isComparable(group) || touched.get(group)!.some(overlaps)),
      );
    }
    if (!joins) continue;

    if (!places.has(place)) places.set(place, places.size);
    const key = `${places.get(place)} ${scale} ${base?.id} ${((addend ?? 0) - position) | 0}`;
    const open = isStore ? stores : loads;
    if (!isStore && open.has(key) && touched.get(open.get(key)!)!.some(overlaps)) open.delete(key);
    if (!open.has(key))
      open.set(key, groups[groups.push({ place, base, scale, unit: unit!, members: new Map() }) - 1]!);
    const group = open.get(key)!;
    if (group.members.size === 0) {
      checksBefore.set(group, checks);
      const waiting = isStore ? [] : [...stores.values()].filter((each) => each.place === place);
      touched.set(
        group,
        waiting.flatMap((each) => touched.get(each)!),
      );
    }
    if (isStore) touched.get(group)!.push({ start, end: start + width });
    group.members.set(value, position);
    group.spansCheck = checks > checksBefore.get(group)!;
  }
  return groups;
}

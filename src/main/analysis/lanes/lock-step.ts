import { DEPTH_UNIT, END, EVENT_WORDS, GAP, type LaneLog } from "./recorder.ts";
import type { Site } from "./sites.ts";

/** The lanes of a workgroup that are at the same site, in the same turn of each loop and the same call. */
export interface Moment {
  readonly site: Site;
  readonly depth: number;
  /** Local indices, rising. The array stays the same object for as long as those lanes stay together. */
  readonly lanes: readonly number[];
  /** By local index: for an access its real address and length, and the key of the event that comes next. */
  readonly addresses: Uint32Array;
  readonly lengths: Uint32Array;
  readonly next: Int32Array;
}

/**
 * Plays a workgroup's logs together. The lanes that are deepest in calls go first, and of those the furthest behind,
 * so lanes that part at a branch meet again as early as they can. Nothing is told while a lane's log has a gap.
 */
export function playInStep(
  logs: readonly LaneLog[],
  sites: readonly Site[],
  visit: (moment: Moment) => void,
): void {
  const cursors = new Int32Array(logs.length);
  const [addresses, lengths] = [new Uint32Array(logs.length), new Uint32Array(logs.length)];
  const next = new Int32Array(logs.length);
  const inGap = new Set<number>();
  /** The lanes that wait at each key. */
  const parties = new Map<number, readonly number[]>();

  function look(lane: number): void {
    const { words, length } = logs[lane]!;
    for (; cursors[lane]! < length && words[cursors[lane]!] === GAP; cursors[lane]! += EVENT_WORDS)
      inGap.add(lane);
    next[lane] = cursors[lane]! < length ? words[cursors[lane]!]! : END;
  }

  function join(key: number, lanes: readonly number[]): void {
    if (key === END) return;
    const waiting = parties.get(key);
    parties.set(key, waiting ? [...waiting, ...lanes].sort((a, b) => a - b) : lanes);
  }

  function regroup(lanes: readonly number[]): void {
    const first = next[lanes[0]!]!;
    if (lanes.every((lane) => next[lane] === first)) return join(first, lanes);
    const ways = new Map<number, number[]>();
    for (const lane of lanes) {
      if (!ways.has(next[lane]!)) ways.set(next[lane]!, []);
      ways.get(next[lane]!)!.push(lane);
    }
    for (const [key, part] of ways) join(key, part);
  }

  const depthOf = (key: number): number => Math.floor(key / DEPTH_UNIT);
  const rankOf = (key: number): number => sites[key % DEPTH_UNIT]!.position - depthOf(key) * 2 ** 33;

  const everyone = [...logs.keys()];
  everyone.forEach(look);
  regroup(everyone);
  while (parties.size > 0) {
    let key = END;
    for (const other of parties.keys()) if (key === END || rankOf(other) < rankOf(key)) key = other;
    const lanes = parties.get(key)!;
    parties.delete(key);
    for (const lane of lanes) {
      const [{ words }, cursor] = [logs[lane]!, cursors[lane]!];
      if (inGap.size > 0) inGap.delete(lane);
      addresses[lane] = words[cursor + 1]!;
      lengths[lane] = words[cursor + 2]!;
      cursors[lane] = cursor + EVENT_WORDS;
      look(lane);
    }
    if (inGap.size === 0)
      visit({ site: sites[key % DEPTH_UNIT]!, depth: depthOf(key), lanes, addresses, lengths, next });
    regroup(lanes);
  }
}

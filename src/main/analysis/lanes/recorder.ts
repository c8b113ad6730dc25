import { ACCESS, BUILTINS, CONTROL } from "../../reference/model/layout.ts";
import type { Observer } from "../../reference/runtime/observer.ts";
import type { RealMemory } from "../../reference/runtime/real-memory.ts";
import { FINISHED } from "../../reference/runtime/traps.ts";
import type { Site, Sites } from "./sites.ts";

/** An event is three words: its key, and for an access its real address and its length. */
export const EVENT_WORDS = 3;
/** A key is the site's id, plus this times the depth of calls. */
export const DEPTH_UNIT = 2 ** 22;
/** Keys that stand for events which were left out, and for the end of a log. */
export const [GAP, END] = [-1, -2];

const DEEPEST = 2 ** 31 / DEPTH_UNIT - 1;
/** What the lanes of one workgroup may log, and what they may do before they are stopped. */
const LOGGED_EVENTS = 2 ** 22;
const MOST_EVENTS = 2 ** 25;
/** However full a log is, a loop gets room for this many. */
const LEAST_LOOP_EVENTS = 256;
/** How many accesses back the other pieces of a copy are looked for. */
const JOINED_REACH = 4;

/** What one invocation did, in order. */
export class LaneLog {
  words = new Int32Array(64 * EVENT_WORDS);
  length = 0;
  depth = 0;
  /** With those that were left out. */
  events = 0;
  /** How many accesses the log ends in. */
  accesses = 0;
  /** The outermost loop that it is in. Once the log is `limit` long, the rest of that loop is left out. */
  loop?: { readonly depth: number; readonly end: number; readonly limit: number; isMuted: boolean };

  clear(): void {
    this.length = this.depth = this.events = this.accesses = 0;
    this.loop = undefined;
  }

  push(key: number, address: number = 0, bytes: number = 0): void {
    if (this.length === this.words.length) {
      const { words } = this;
      this.words = new Int32Array(2 * words.length);
      this.words.set(words);
    }
    this.words[this.length++] = key;
    this.words[this.length++] = address;
    this.words[this.length++] = bytes;
    this.accesses = bytes > 0 ? this.accesses + 1 : 0;
  }

  /** Logs an access, as one with the pieces of the same site that it adjoins. A copy's pieces come in any order. */
  pushAccess(key: number, address: number, bytes: number): void {
    const { words } = this;
    for (let back = 1; back <= Math.min(JOINED_REACH, this.accesses); back++) {
      const event = this.length - back * EVENT_WORDS;
      const [start, length] = [words[event + 1]! >>> 0, words[event + 2]!];
      if (words[event] !== key || (address !== start + length && address + bytes !== start)) continue;
      words.copyWithin(event, event + EVENT_WORDS, this.length);
      this.length -= EVENT_WORDS;
      this.accesses--;
      return this.pushAccess(key, Math.min(start, address), length + bytes);
    }
    this.push(key, address, bytes);
  }
}

/** Keeps a log for each invocation of the running workgroup. Its bounds count events, so every run gives the same logs. */
export class Recorder implements Observer {
  /** By local index. */
  readonly logs: readonly LaneLog[];
  /** In all workgroups so far. */
  events = 0;
  /** The later turns of some loop were left out. */
  shortenedLoops = false;
  /** Some invocation was ended early. */
  stoppedLanes = false;
  private log: LaneLog;
  private readonly roomEach: number;
  private readonly eventsEach: number;

  constructor(
    private readonly sites: Sites,
    private readonly real: RealMemory,
    lanes: number,
  ) {
    this.logs = Array.from({ length: lanes }, () => new LaneLog());
    this.log = this.logs[0]!;
    this.roomEach = (EVENT_WORDS * LOGGED_EVENTS) / lanes;
    this.eventsEach = MOST_EVENTS / lanes;
  }

  enter(): void {
    this.log = this.logs[this.real.get(BUILTINS.local_index)]!;
  }

  probe(id: number): number {
    const { log } = this;
    const site = this.sites.all[id]!;
    if (site.kind === "returned") log.depth--;
    if (this.admits(site)) log.push(id + log.depth * DEPTH_UNIT);
    if (site.kind === "call") log.depth++;
    return 0;
  }

  accessed(address: number, length: number, access: number): void {
    const { log } = this;
    const site = this.sites.accessAt(this.real.get(CONTROL.site), (access & ACCESS.write) !== 0);
    if (!site || !this.admits(site)) return;
    log.pushAccess(site.id + log.depth * DEPTH_UNIT, address, length);
  }

  /** Whether the event goes in the log. It ends an invocation that has gone on for too long. */
  private admits({ kind, position }: Site): boolean {
    const { log, roomEach } = this;
    const { depth, length } = log;
    this.events++;
    if (log.loop && (depth < log.loop.depth || (depth === log.loop.depth && position > log.loop.end)))
      log.loop = undefined;
    if (++log.events > this.eventsEach || depth >= DEEPEST || length > 2 * roomEach) {
      this.stoppedLanes = true;
      log.push(GAP);
      throw FINISHED;
    }
    if (!log.loop && kind === "turn") {
      const room = Math.max(EVENT_WORDS * LEAST_LOOP_EVENTS, (roomEach - length) / 2);
      log.loop = { depth, end: position, limit: length + room, isMuted: false };
    }
    const { loop } = log;
    if (loop && !loop.isMuted && length > loop.limit) {
      loop.isMuted = this.shortenedLoops = true;
      log.push(GAP);
    }
    return !loop?.isMuted;
  }
}

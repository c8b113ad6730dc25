// Counts the instructions in AMD's assembly, as RADV lists it.
import type { Turn } from "./kernel.ts";

export interface Cost {
  readonly instructions: number;
  /** How many turns of the source's innermost loop those instructions make. Absent for a whole shader. */
  readonly turns?: number;
}

interface Instruction {
  readonly mnemonic: string;
  /** For a branch, the index of the instruction that it goes to. */
  readonly target?: number;
}

interface Loop {
  readonly first: number;
  readonly last: number;
}

/**
 * What the source's innermost loop costs. Compilers unroll and peel it, so its turns are counted by their marker. The
 * loop that makes the most turns is taken, without the loops inside it: that is the main one, and not a remainder. If
 * no loop is left, or the source has none, the whole shader is taken.
 */
export function costOf(assembly: string, turn: Turn | undefined): Cost {
  const code = parse(assembly);
  const loops = findLoops(code);
  if (!turn) return { instructions: code.length };

  const cost = (part: readonly Instruction[]): Required<Cost> => ({
    instructions: part.length,
    turns: countMarkers(part, turn.marker) / (turn.count ?? 1),
  });
  const costs = loops.map((loop) => {
    const inner = loops.filter((other) => other !== loop && holds(loop, other.first));
    const isOwn = (at: number): boolean => holds(loop, at) && !inner.some((other) => holds(other, at));
    const own = code.filter((_, at) => isOwn(at) && !isOnWayOut(code, at, loop));
    return { ...cost(own), nested: inner.length };
  });
  // Of equal copies, the dearest counts.
  const [main] = costs.sort(
    (a, b) => b.turns - a.turns || a.nested - b.nested || b.instructions - a.instructions,
  );
  const { instructions, turns } = main?.turns ? main : cost(code);
  if (turns === 0) throw new Error(`no instruction matches ${turn.marker}, which marks a turn of its loop`);
  return { instructions, turns };
}

export function hasLoop(assembly: string): boolean {
  return findLoops(parse(assembly)).length > 0;
}

function parse(assembly: string): Instruction[] {
  const labels = new Map<string, number>();
  const lines: string[][] = [];
  for (const line of assembly.split("\n")) {
    const label = /^(BB\d+):/.exec(line)?.[1];
    if (label) labels.set(label, lines.length);
    else if (line.startsWith("\t")) lines.push(line.trim().split(/\s+/));
  }
  return lines.map(([mnemonic, operand = ""]) => ({ mnemonic: mnemonic!, target: labels.get(operand) }));
}

/** The driver keeps a loop's blocks together, from its header to the last branch back to that. */
function findLoops(code: readonly Instruction[]): Loop[] {
  const lasts = new Map<number, number>();
  code.forEach(({ target = Infinity }, at) => target <= at && lasts.set(target, at));
  return Array.from(lasts, ([first, last]) => ({ first, last }));
}

/** Whether an instruction leads straight to a jump out of the loop. It then runs once, and not in each turn. */
function isOnWayOut(code: readonly Instruction[], at: number, { last }: Loop): boolean {
  const next = code.slice(at).find(({ target }) => target !== undefined);
  return next?.mnemonic === "s_branch" && next.target! > last;
}

function holds({ first, last }: Loop, at: number): boolean {
  return first <= at && at <= last;
}

/** A load of several words counts for each. */
function countMarkers(code: readonly Instruction[], marker: RegExp): number {
  return code
    .filter(({ mnemonic }) => marker.test(mnemonic))
    .reduce((count, { mnemonic }) => count + Number(/dwordx(\d+)/.exec(mnemonic)?.[1] ?? 1), 0);
}

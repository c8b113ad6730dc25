// Says what to change. Each finding estimates the share of the step's time that it wastes, and a small one is dropped.
import type { Note } from "../../compiler/base/compiled-kernel.ts";
import { type Advice, type DriverReport, MODEL, type SourceLineRef } from "../../protocol/analysis.ts";
import { formatBytes, formatCount, formatPlural } from "../../protocol/format.ts";
import { formatConflict, formatShare } from "../../charts/lane-wording.ts";
import { placeInSource } from "../engine/kernels/positions.ts";
import type { PreparedStep } from "../engine/run/prepared-step.ts";
import { excessOf, figuresOf, isFlattened } from "./figures.ts";
import type { AccessTally } from "./lanes/access-tallies.ts";
import { lineKey } from "./lanes/branch-tallies.ts";
import { COSTS } from "./lanes/requests.ts";
import type { LaneSample } from "./lanes/sample.ts";

interface Finding extends Advice {
  readonly share: number;
}

export interface Evidence {
  readonly step: PreparedStep;
  /** Where to put advice that is about the whole kernel. */
  readonly start: SourceLineRef;
  readonly sample?: LaneSample;
  readonly driver?: DriverReport;
  readonly notes: readonly Note[];
}

const MOST_ADVICE = 8;
/** An access is worth changing if it takes about twice the work that it need. Being off by an element takes less. */
const LEAST_EXCESS = 1.75;
const LEAST_SHARES = { access: 0.02, branch: 0.06, workgroup: 0.1 } as const;
/** Above this, lanes are probably in different rows, and not in neighbouring structs. */
const LONGEST_STRUCT_BYTES = 64;
/** Scattered words meet three or four to a bank by chance, and nothing can be done about that. */
const CHANCE_CONFLICT = 6;
/** With no more subgroups than this, a SIMD unit has too few to run while others wait for memory. */
const LOW_OCCUPANCY = 4;

/** For each kind of the compiler's notes that costs time: its remedy, and a guess at its share. */
const SLOW_PATHS: readonly (readonly [Note["kind"], RegExp, remedy: string, share: number])[] = [
  ["interpreted", /./, "Leave out large library code, so that it can be compiled.", 1],
  ["recursion", /./, "Write it as a loop, with a small array for a stack.", 0.3],
  ["software", /./, 'Use 32-bit types, or "floats": "device", where they are enough.', 0.2],
  ["slow-access", /pages/, "Use an array of a small fixed size, or a buffer.", 0.4],
  ["slow-access", /atomics/, "Have each invocation store a whole 32-bit word.", 0.1],
  ["slow-access", /aligned/, "Index an array of the element's own type, so that its alignment shows.", 0.05],
  ["slow-access", /./, "Give each buffer an access of its own.", 0.05],
];

export function advise(evidence: Evidence): Advice[] {
  const findings = [
    ...aboutAccesses(evidence),
    ...aboutBranches(evidence),
    ...aboutWorkgroup(evidence),
    ...aboutDriver(evidence),
    ...aboutSlowPaths(evidence),
  ];
  // A line says each thing once, in the words of its worst case.
  const merged = new Map<string, Finding>();
  for (const finding of findings.sort((a, b) => b.share - a.share)) {
    const key = `${finding.kind} ${lineKey(finding)}`;
    const worst = merged.get(key);
    merged.set(key, worst ? { ...worst, share: worst.share + finding.share } : finding);
  }
  const isWorthwhile = ({ kind, share }: Finding): boolean =>
    share >= (kind === "divergence" ? LEAST_SHARES.branch : LEAST_SHARES.access);
  return [...merged.values()]
    .filter(isWorthwhile)
    .sort((a, b) => b.share - a.share)
    .slice(0, MOST_ADVICE)
    .map(({ file, line, kind, message }) => ({ file, line, kind, message }));
}

function aboutAccesses({ sample, step }: Evidence): Finding[] {
  return (sample?.accesses ?? []).flatMap((tally) => {
    const { place, space, units, leastUnits } = tally;
    if (excessOf(tally) < LEAST_EXCESS) return [];
    const message = space === "buffer" ? explainSectors(tally, step.workgroup[0]) : explainBanks(tally);
    const share = ((units - leastUnits) * COSTS[space]) / sample!.cost;
    const kind = space === "buffer" ? "coalescing" : "bank-conflict";
    return message ? { file: place.file, line: place.line, kind, message, share } : [];
  });
}

function explainSectors(tally: AccessTally, rowLanes: number): string | undefined {
  const { kind, buffer, stride, example } = tally;
  const used = formatShare(figuresOf([tally]).efficiency!);
  const subject = `The ${kind} ${kind === "load" ? "from" : "to"} "${buffer}" is not coalesced`;
  const result = `so only ${used} of the bytes moved are used`;
  if (stride === undefined)
    return `${subject}: neighbouring lanes touch scattered places, ${result}. Order the data or the threads so that neighbours touch neighbours, or work on a copy in workgroup memory.`;
  const distance = Math.abs(stride);
  if (distance <= example.width) {
    // The lanes of a row are in order. Otherwise the gaps are idle lanes, which are a branch's doing.
    if (distance === 0 || rowLanes * example.width > MODEL.sectorBytes || rowLanes >= MODEL.lanes)
      return undefined;
    return `${subject}: a row of the workgroup covers just ${formatPlural(rowLanes * distance, "byte")}, ${result}. Make the workgroup ${MODEL.lanes} wide along x. Tune tries such shapes.`;
  }
  const remedy =
    distance <= LONGEST_STRUCT_BYTES
      ? "Keep each field in an array of its own, or give neighbouring lanes neighbouring elements and step by the number of threads."
      : "Let x choose consecutive elements: swap the indices, or pass the data through a tile in workgroup memory.";
  return `${subject}: neighbouring lanes are a stride of ${formatCount(distance)} bytes apart, ${result}. ${remedy}`;
}

function explainBanks(tally: AccessTally): string | undefined {
  const { kind, stride, strideVaries, example } = tally;
  const conflict = figuresOf([tally]).conflict!;
  const subject = `The ${kind} has a ${formatConflict(conflict)} bank conflict in workgroup memory`;
  if (stride === undefined) {
    if (excessOf(tally) < CHANCE_CONFLICT) return undefined;
    return `${subject}. Spread the words over the banks: pad the array by one word in every ${MODEL.banks}.`;
  }
  if (strideVaries)
    return `${subject}, because its stride grows to ${formatCount(Math.abs(stride))} bytes. Use sequential addressing, where lane i takes elements i and i + s, or pad the array by one word in every ${MODEL.banks}.`;
  // An odd stride already visits every bank, so what is left comes from the workgroup's rows.
  const elements = Math.abs(stride) / Math.max(example.width, MODEL.bankBytes);
  if (elements === 0 || elements % 2 !== 0) return undefined;
  return `${subject}: neighbouring lanes are a stride of ${formatCount(elements)} elements apart. Pad each row to ${formatCount(elements + 1)} elements, or let neighbouring lanes take neighbouring words.`;
}

function aboutBranches({ sample }: Evidence): Finding[] {
  return (sample?.branches ?? []).flatMap((tally) => {
    const { file, line, divergent, executions, endsLoop } = tally;
    if (divergent === 0 || isFlattened(tally) || (tally.electsLeader && !endsLoop)) return [];
    const message = endsLoop
      ? "This loop diverges: neighbouring lanes leave it at different turns, and then wait for the slowest. Re-map the work so that neighbours get similar amounts, for example by sorting it."
      : `This branch diverges in ${formatShare(divergent / executions)} of its executions, so lanes sit idle while others work. Re-map the work so that the lanes which take it are neighbours, as with "i < n" in place of "i % k == 0".`;
    return { file, line, kind: "divergence", message, share: tally.avoidableCost / sample!.cost };
  });
}

function aboutWorkgroup({ step: { workgroup, threads }, start }: Evidence): Finding[] {
  const lanes = workgroup[0] * workgroup[1] * workgroup[2];
  const whole = Math.ceil(lanes / MODEL.lanes) * MODEL.lanes;
  const share = 1 - lanes / whole;
  if (share < LEAST_SHARES.workgroup || threads[0] * threads[1] * threads[2] <= Math.max(lanes, MODEL.lanes))
    return [];
  const message = `A workgroup of ${formatCount(lanes)} leaves ${formatShare(share)} of its warps' lanes idle. Make its size a multiple of ${MODEL.lanes}, such as ${formatCount(Math.max(whole, 2 * MODEL.lanes))}.`;
  return [{ ...start, kind: "workgroup", message, share }];
}

function aboutDriver({ driver, start }: Evidence): Finding[] {
  if (!driver) return [];
  const { name, statistics } = driver;
  const findings: Finding[] = [];
  // Scalar registers spill into vector registers, which costs little.
  const spills = Object.entries(statistics).filter(
    ([statistic, value]) => value > 0 && /spill|scratch/i.test(statistic) && !/SGPR/.test(statistic),
  );
  if (spills.length > 0) {
    const figures = spills.map(([statistic, value]) => `${statistic}: ${formatCount(value)}`).join(", ");
    const message = `On ${name} the kernel spills from registers to memory (${figures}). Shorten its local arrays, index them only with constants, or move them to workgroup memory.`;
    findings.push({ ...start, kind: "spills", message, share: 0.4 });
  }
  const {
    "Subgroups per SIMD": subgroups = Infinity,
    VGPRs: registers = 0,
    "LDS size": shared = 0,
  } = statistics;
  if (subgroups <= LOW_OCCUPANCY) {
    const remedy =
      registers * (subgroups + 1) > 256 && (shared === 0 || registers > 64)
        ? `It uses ${registers} vector registers: keep fewer values alive, by unrolling or coarsening less.`
        : `Each workgroup takes ${formatBytes(shared)} of workgroup memory: use less, or share it among more threads.`;
    const message = `Occupancy is low on ${name}: a SIMD unit holds only ${formatPlural(subgroups, "subgroup")}, which hides little of memory's latency. ${remedy}`;
    findings.push({ ...start, kind: "occupancy", message, share: 0.4 / subgroups });
  }
  return findings;
}

function aboutSlowPaths({ notes, step, start }: Evidence): Finding[] {
  const told = new Set<string>();
  return notes.flatMap(({ kind, message, position, callers = [] }) => {
    const [, , remedy, share] = SLOW_PATHS.find((path) => path[0] === kind && path[1].test(message)) ?? [];
    if (!remedy || told.has(message)) return [];
    told.add(message);
    const { file, line } = position ? placeInSource(step.built, position, ...callers) : {};
    return {
      ...(file && line ? { file, line } : start),
      kind: "slow-path",
      message: `${message[0]!.toUpperCase()}${message.slice(1)}. ${remedy}`,
      share: share!,
    };
  });
}

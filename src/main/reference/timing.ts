// Times a kernel's own code on the CPU. The checker is many times slower than that, so its time would flatter any device.
import { redirectStdio } from "../../compiler/kernel/redirect-stdio.ts";
import { decodeModule } from "../../compiler/wasm/decode.ts";
import type { Cpu } from "./cpu.ts";
import { buildProgram } from "./instrument/program.ts";
import type { CpuRequest } from "./model/types.ts";
import { BareLaunch, NeedsRuntime } from "./runtime/bare-launch.ts";
import { groupsInOrder, scatteredGroups } from "./runtime/grid.ts";

export type TimingRequest = Required<Pick<CpuRequest, "kernel" | "buffers" | "budgetMs">>;

/** The fastest pass, over `invocations` of them. Or else why no fair time can be had, as a clause about the kernel. */
export type CpuTiming =
  { readonly timeNs: number; readonly invocations: number } | { readonly obstacle: string };

/** The shares of the budget for the checker's run, and for each timed pass. */
const [CHECK_SHARE, PASS_SHARE] = [0.1, 0.3];
/** Node optimises code in the background once it is hot, so even a short kernel is run for this long. */
const WARM_MS = 200;
const LEAST_PASSES = 3;
/** Reading the clock would take longer than a few small workgroups do. */
const INVOCATIONS_BETWEEN_LOOKS = 1024;

const KEEPS_STATE = "needs fresh memory for each invocation";

export function timeOnCpu(cpu: Cpu, request: TimingRequest): CpuTiming {
  const { kernel, buffers, budgetMs } = request;
  const program = buildProgram(redirectStdio(decodeModule(kernel.bytes), true), kernel.options, "bare");
  if (program.waits)
    return { obstacle: "has barriers or subgroup operations, which one thread can only imitate" };
  // The time counts only if the loop gives what the checker gives, on the workgroups that there is time to check.
  const checked = cpu.run({ kernel, buffers, mode: "plain", budgetMs: CHECK_SHARE * budgetMs });
  if (checked.traps.length > 0) return { obstacle: "traps there" };
  try {
    const launch = new BareLaunch(program, request);
    runPass(launch, scatteredGroups(launch.groupCount), Infinity, checked.invocations);
    const differs = ([name, before]: [string, Uint8Array]): boolean =>
      Buffer.compare(launch.contentsOf(name), checked.buffers[name] ?? before) !== 0;
    if (Object.entries(buffers).some(differs)) return { obstacle: "gives another result as a plain loop" };
    return fastestPass(
      launch,
      kernel.options.launch.threads.reduce((product, side) => product * side),
      budgetMs,
    );
  } catch (error) {
    if (error instanceof NeedsRuntime)
      return { obstacle: "prints, grows its memory or uses a table, which only the checker can do" };
    if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError)
      return { obstacle: KEEPS_STATE };
    throw error;
  }
}

type Pass = Extract<CpuTiming, { timeNs: number }>;

/** A pass that is cut short must be a spread of the grid. One that is not goes in order, as a loop would. */
function fastestPass(launch: BareLaunch, total: number, budgetMs: number): Pass {
  const start = performance.now();
  const passes: Pass[] = [];
  let fits = false;
  for (let spent = 0; passes.length < LEAST_PASSES || spent < Math.min(WARM_MS, budgetMs);) {
    const groups = (fits ? groupsInOrder : scatteredGroups)(launch.groupCount);
    const pass = runPass(launch, groups, fits ? Infinity : PASS_SHARE * budgetMs);
    fits = pass.invocations === total;
    passes.push(pass);
    spent = performance.now() - start;
    if (passes.length > 1 && spent > budgetMs) break;
  }
  const candidates = passes.filter(({ invocations }) => invocations === total || !fits);
  return candidates.reduce((a, b) => (a.timeNs / a.invocations <= b.timeNs / b.invocations ? a : b));
}

function runPass(
  launch: BareLaunch,
  groups: Iterable<number>,
  mostMs: number,
  most: number = Infinity,
): Pass {
  launch.rewind();
  const start = performance.now();
  let [invocations, nextLook] = [0, 0];
  for (const group of groups) {
    invocations += launch.runGroup(group);
    if (invocations >= most) break;
    if (invocations < nextLook) continue;
    if (performance.now() - start > mostMs) break;
    nextLook = Math.min(2 * invocations, invocations + INVOCATIONS_BETWEEN_LOOKS);
  }
  return { timeNs: Math.max(1, Math.round((performance.now() - start) * 1e6)), invocations };
}

import type { DeviceActivity } from "../../protocol/device-api.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { Failure } from "../../protocol/diagnostic.ts";
import { formatBytes } from "../../protocol/format.ts";

/** The stages of a job, each with its description and the advice for a time-out. `%` stands for its subject. */
const ACTIVITIES = {
  starting: ["reading the experiment", "allow more time"],
  building: [
    "building the source%",
    "look for a macro, an include or a constant expression that never ends, or allow more time",
  ],
  opening: ["opening the device", "its driver is slow to start: allow more time, or choose another device"],
  compiling: [
    "compiling the kernel% to SPIR-V",
    'calls are inlined, so leave out large library code, set the step\'s "strategy" to "interpret", or allow more time',
  ],
  profiling: [
    "profiling the kernel% on the CPU",
    'this finds the code to compile: use smaller buffers or workgroups, set the step\'s "strategy" to "interpret", or allow more time',
  ],
  recompiling: [
    "compiling the kernel% again",
    'its first shader was being replaced by one that suits its input: set the step\'s "strategy" to "interpret", or allow more time',
  ],
  pipeline: [
    "the driver was building the pipeline%",
    'the kernel had not started, and this time grows with its size: make it smaller, set a WebAssembly step\'s "strategy" to "interpret", choose another device, or allow more time',
  ],
  loading: [
    "loading the data%",
    "use smaller buffers, or a binary format such as .npy in place of text, or allow more time",
  ],
  running: [
    "running the kernel% on the device",
    "look for a loop that never ends, use fewer threads or repeats, or allow more time",
  ],
  verifying: [
    "running the CPU check%",
    "the device had finished, and the CPU is slower: check fewer threads, run without the check, or allow more time",
  ],
  comparing: [
    "running the kernel% on a second device",
    "the first device had finished: check fewer threads, run without the check, or allow more time",
  ],
  debugging: [
    "debugging the kernel% on the CPU",
    "look for a loop that never ends, use fewer threads or repeats, or allow more time",
  ],
  analyzing: ["following the lanes of the kernel% on the CPU", "analyze one step, or allow more time"],
  expectations: ["comparing buffers with their expected values", "the steps had finished: allow more time"],
  sampling: [
    "taking timing samples",
    "the kernel ran to its end: take fewer samples or variants, or allow more time",
  ],
  reading: ["reading buffers back from the device", "use smaller buffers, or allow more time"],
  saving: ["writing the results", "the steps had finished: write to a faster disk, or allow more time"],
} as const;

export type JobActivity = keyof typeof ACTIVITIES;

const DEVICE_STAGES = { profiling: "profiling", compiling: "recompiling", pipeline: "pipeline" } as const;

interface Doing {
  readonly activity: JobActivity;
  readonly subject?: string;
}

/** Follows what one job is waiting for, so that a time-out can name it. */
export class Activities {
  private readonly pending = new Set<Doing>();
  private latest: Doing = { activity: "starting" };
  /** What the device process last said of the call that it is in. */
  onDevice?: DeviceActivity;

  /** The subject of the innermost activity that has one. */
  get subject(): string | undefined {
    return [...this.pending].findLast(({ subject }) => subject !== undefined)?.subject;
  }

  async during<Result>(
    activity: JobActivity,
    subject: string | undefined,
    work: () => Promise<Result>,
  ): Promise<Result> {
    const doing = { activity, subject };
    this.pending.add(doing);
    try {
      return await work();
    } finally {
      this.pending.delete(doing);
      this.latest = doing;
    }
  }

  /**
   * The error for a time-out. It names a build in the device process, or else the outermost activity, which best
   * describes the purpose of the work.
   */
  timedOut(failure: Failure, seconds?: number): ScoriaError {
    const { stage = "running", bytes } = this.onDevice ?? {};
    const [outermost = this.latest] = this.pending;
    const { activity, subject } =
      stage === "running" ? outermost : { activity: DEVICE_STAGES[stage], subject: this.subject };
    const size = stage === "pipeline" && bytes ? ` (${formatBytes(bytes)} of SPIR-V)` : "";
    const [words, help] = ACTIVITIES[activity];
    const named = subject === undefined ? "" : `${words.includes("kernel%") ? "" : " of"} "${subject}"`;
    const after = seconds === undefined ? "" : ` after ${seconds} s`;
    return new ScoriaError(
      { message: `timed out${after} while ${words.replace("%", () => named)}${size}`, help },
      failure,
    );
  }
}

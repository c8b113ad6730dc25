import { countAxes, countElements, type ElementType, layoutOf } from "../../experiment/data/element-type.ts";
import { NUMBER_FORMATS, viewOf } from "../../experiment/data/number-types.ts";
import { formatValue } from "../../experiment/data/values.ts";
import type {
  BufferElement,
  DebugStart,
  ElementWrite,
  GridWatch,
  NonFinite,
  NonFiniteSearch,
  WatchRequest,
  WriteHistory,
} from "../../protocol/debug.ts";
import { type Diagnostic, ScoriaError } from "../../protocol/diagnostic.ts";
import type { TaskOptions, TaskThread } from "../base/task-thread.ts";
import { aboutStep, type PreparedStep } from "../engine/run/prepared-step.ts";
import { createFrom } from "../engine/run/transfer.ts";
import type { DebugTasks } from "./debug-worker.ts";
import type { Rehearsal } from "./rehearsal.ts";
import { KEPT_AT_EACH_END } from "./search/writes.ts";

/** The window's queries cannot name a buffer with a slash. The next run frees it, with all else that is not the run's own. */
const WATCH_BUFFER = "(watch)";

/** Asks a question of each run of each step in turn. Every run starts from the device's buffers, as in Verify. */
export class Searches {
  constructor(
    private readonly rehearsal: Rehearsal,
    private readonly thread: TaskThread<DebugTasks>,
  ) {}

  stepOf(run: Pick<WatchRequest, "step" | "iteration">): PreparedStep {
    return this.rehearsal.stepOf(this.rehearsal.find(run));
  }

  async whoWrote(element: BufferElement): Promise<WriteHistory> {
    const { rehearsal } = this;
    const { type } = rehearsal.bufferOf(element).spec;
    const initial = describeElement(type, await rehearsal.readElement(element, 0)).text;
    const writes: ElementWrite[] = [];
    let omitted = 0;
    for (const execution of this.writersOf(element)) {
      const found = await this.writesIn(execution, element);
      writes.push(...found.writes);
      omitted += found.omitted + writes.splice(KEPT_AT_EACH_END, writes.length - 2 * KEPT_AT_EACH_END).length;
    }
    return { buffer: element.buffer, index: element.index, initial, writes, omitted };
  }

  /** The start of the last write. It is usually in the last run that may write the buffer, so that one is tried first. */
  async lastWrite({
    step,
    iteration,
    ...element
  }: Extract<DebugStart, { kind: "element" }>): Promise<DebugStart> {
    const { rehearsal } = this;
    rehearsal.bufferOf(element);
    const isLimit = (each: { step: number; iteration: number }): boolean =>
      each.step === step && each.iteration === (iteration ?? each.iteration);
    const limit = step === undefined ? Infinity : rehearsal.executions.findLastIndex(isLimit);
    const writers = this.writersOf(element).filter((execution) => execution <= limit);
    let last = writers.length > 0 ? (await this.writesIn(writers.pop()!, element)).writes.at(-1) : undefined;
    for (const execution of last ? [] : writers)
      last = (await this.writesIn(execution, element)).writes.at(-1) ?? last;
    if (last)
      return last.start ?? { kind: "invocation", step: last.step, iteration: last.iteration, invocation: 0 };
    const message = `no step writes ${element.buffer}[${element.index}], so it still has its initial value`;
    throw new ScoriaError({
      file: rehearsal.prepared.open.path,
      message,
      help: "debug the invocation that should have written it",
    });
  }

  async findFirst(kind: NonFinite): Promise<NonFiniteSearch> {
    const { rehearsal } = this;
    // With nothing but shaders, this refuses the first.
    if (!rehearsal.prepared.steps.some(({ wasm }) => wasm)) rehearsal.find({ step: 0 });
    const notes = new Map<number, readonly Diagnostic[]>();
    for (const [execution, { step, iteration }] of rehearsal.executions.entries()) {
      if (!rehearsal.stepOf(execution).wasm) {
        notes.set(step, [
          { severity: "warning", step, message: `step ${step + 1} is a shader, so it was not searched` },
        ]);
        continue;
      }
      const { input, notes: own } = await rehearsal.debugInput(execution);
      notes.set(step, own);
      const found = await this.ask(
        execution,
        `searching % for ${kind === "nan" ? "a NaN" : "an infinity"}`,
        (options) => this.thread.call(options, "findFirst", input, kind),
      );
      if (!found) continue;
      const within = { step, iteration, invocation: found.invocation };
      return { origin: { ...within, ...found, start: { kind, within } }, notes: [...notes.values()].flat() };
    }
    return { notes: [...notes.values()].flat() };
  }

  /** The first run of the step in which the invocation, or any, traps. */
  async findTrap(
    step: number,
    wanted: number | undefined,
  ): Promise<{ execution: number; invocation: number }> {
    const { rehearsal } = this;
    const first = rehearsal.find({ step, invocation: wanted });
    if (wanted !== undefined && rehearsal.stepOf(first).runs === 1)
      return { execution: first, invocation: wanted };
    for (const [execution, each] of rehearsal.executions.entries()) {
      if (each.step !== step) continue;
      const input = await rehearsal.runInput(execution);
      const invocation = await this.ask(execution, "searching % for a trap", (options) =>
        this.thread.call(options, "findTrap", input, wanted),
      );
      if (invocation !== undefined) return { execution, invocation };
    }
    const subject = wanted === undefined ? "no invocation traps" : `invocation ${wanted} does not trap`;
    throw new ScoriaError({
      file: rehearsal.prepared.open.path,
      step,
      message: `${subject} in step ${step + 1} on the CPU`,
    });
  }

  /** Leaves the values on the device that the window's queries go to. */
  async watchGrid(request: WatchRequest): Promise<GridWatch> {
    const { rehearsal } = this;
    const { job, buffers } = rehearsal.prepared;
    const execution = rehearsal.find(request);
    const { input } = await rehearsal.debugInput(execution);
    const { bytes, type, ...rest } = await this.ask(execution, "watching every invocation of %", (options) =>
      this.thread.call(options, "watchGrid", input, request),
    );
    let name = WATCH_BUFFER;
    while (buffers.has(name)) name = `(${name})`;
    const device = job.device(job.engine.devices.homeChoice);
    await createFrom(device, name, bytes);
    const { memoryType, reason: memoryReason } = (await device.listBuffers()).find(
      (each) => each.name === name,
    )!;
    const { threads } = rehearsal.stepOf(execution);
    const shape = threads.slice(0, countAxes(threads)).reverse();
    const sizes = { length: countElements(shape), shape, byteLength: bytes.length };
    return {
      ...rest,
      buffer: { name, type, ...sizes, memoryType, memoryReason, written: true, snapshots: [] },
    };
  }

  /** Runs a task about one execution. `%` in `doing` stands for its step. */
  ask<Result>(
    execution: number,
    doing: string,
    task: (options: TaskOptions) => Promise<Result>,
  ): Promise<Result> {
    const { prepared, executions } = this.rehearsal;
    const { job, open } = prepared;
    const step = this.rehearsal.stepOf(execution);
    const onProgress = (part: number): void =>
      job.progress({
        stage: "debug",
        label: `${doing.replace("%", () => step.label)} on the CPU`,
        fraction: (execution + part) / executions.length,
      });
    onProgress(0);
    return aboutStep(open, step, [], () =>
      job.during("debugging", step.label, () => task({ signal: job.signal, onProgress })),
    );
  }

  private writersOf({ buffer }: BufferElement): number[] {
    const { rehearsal } = this;
    return [...rehearsal.executions.keys()].filter((execution) =>
      rehearsal.stepOf(execution).writes.includes(buffer),
    );
  }

  /** Of a shader, only a change can be seen. */
  private async writesIn(
    execution: number,
    { buffer, index }: BufferElement,
  ): Promise<Pick<WriteHistory, "writes" | "omitted">> {
    const { rehearsal, thread } = this;
    const element = { buffer, index };
    const { type } = rehearsal.bufferOf(element).spec;
    const run = rehearsal.executions[execution]!;
    const step = rehearsal.stepOf(execution);
    if (!step.wasm) {
      const [before, after] = [
        await rehearsal.readElement(element, execution),
        await rehearsal.readElement(element, execution + 1),
      ];
      const isSame = Buffer.compare(before, after) === 0;
      return {
        writes: isSame ? [] : [{ ...run, file: step.built.inputs[0], ...describeElement(type, after) }],
        omitted: 0,
      };
    }
    const doing = `searching % for writes to ${buffer}[${index}]`;
    const input = await rehearsal.runInput(execution);
    let found = await this.ask(execution, doing, (options) =>
      thread.call(options, "findWrites", input, element),
    );
    const debug = found.isRefinable ? await rehearsal.debugInput(execution) : undefined;
    if (debug?.build === "debug")
      found = await this.ask(execution, doing, (options) =>
        thread.call(options, "refineWrites", debug.input, element, found),
      );
    const writes = found.writes.map(({ invocation, ordinal, bytes, ...place }): ElementWrite => ({
      ...run,
      invocation,
      ...place,
      ...describeElement(type, Uint8Array.from(bytes)),
      start: { kind: "write", ...run, invocation, ...element, ordinal, bytes },
    }));
    return { writes, omitted: found.omitted };
  }
}

function describeElement(type: ElementType, bytes: Uint8Array): Pick<ElementWrite, "value" | "text"> {
  const { fields } = layoutOf(type);
  const values = fields.map((field) => NUMBER_FORMATS[field.type].read(viewOf(bytes), field.offset));
  const texts = fields.map(
    (field, index) => `${field.name && `${field.name}: `}${formatValue(values[index]!, field.type)}`,
  );
  if (fields[0]!.name === "") return { value: Number(values[0]), text: texts[0]! };
  return { value: values.map(Number), text: `{${texts.join(", ")}}` };
}

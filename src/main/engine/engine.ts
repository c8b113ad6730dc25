// The engine opens, builds and runs experiments. It owns the device processes, the helper threads and the
// caches, so that every shell behaves alike. Each request is a `Job`, which can be stopped or timed out.
import { EventEmitter } from "node:events";
import { LIMITS } from "../../experiment/limits.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { DeviceChoice, Progress } from "../../protocol/run.ts";
import { stopped, untilAborted } from "../base/abort.ts";
import { saves } from "../base/disk.ts";
import { toScoriaError } from "../base/errors.ts";
import { TaskThread } from "../base/task-thread.ts";
import { Turns } from "../base/turns.ts";
import { Activities } from "./activities.ts";
import { Devices } from "./devices.ts";
import type { ActivityListener, DeviceCalls, DeviceOptions } from "./devices.ts";
import { FileAccess } from "./files/access.ts";
import type { HelperTasks } from "./helper/helper-worker.ts";
import { jobController } from "./job-controller.ts";
import { KernelStore } from "./kernels/kernel-store.ts";
import { Workspace } from "./workspace.ts";

export interface EngineOptions extends DeviceOptions {
  /** Any file by default. */
  readonly access?: FileAccess;
}

export interface JobOptions {
  /** Ends the job, which rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly timeoutSeconds?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** Nobody is waiting for it, so it has a helper thread of its own and cannot hold up a run. */
  readonly isBackground?: boolean;
}

/** The context of one request to the engine, such as a run. All of its work ends when `signal` aborts. */
export interface Job {
  readonly engine: Engine;
  readonly signal: AbortSignal;
  /** The thread for its slow computations. */
  readonly helper: TaskThread<HelperTasks>;
  progress(progress: Progress): void;
  /** Runs `work`. A time-out in it names `activity`, and `subject`: a step's label or a buffer's name. */
  readonly during: Activities["during"];
  device(choice?: DeviceChoice, onActivity?: ActivityListener): DeviceCalls;
}

function createHelper(): TaskThread<HelperTasks> {
  return new TaskThread("engine/helper/helper-worker", {
    maxOldGenerationSizeMb: LIMITS.compilerHeapBytes / 2 ** 20,
  });
}

/** What the desktop app, `serve`, the command line and the library share: processes, caches and the buffers. */
export class Engine {
  readonly access: FileAccess;
  readonly kernels: KernelStore;
  readonly devices: Devices;
  readonly workspace: Workspace = new Workspace();
  /** `buffersLost` fires when the buffers are gone, or when `taker` is about to replace them with its own. */
  readonly events = new EventEmitter<{ buffersLost: [taker?: object] }>().setMaxListeners(0);
  private readonly helper = createHelper();
  private readonly backgroundHelper = createHelper();
  private readonly turns = new Turns();
  private readonly running = new Set<AbortController>();

  constructor({ access = new FileAccess(), ...deviceOptions }: EngineOptions = {}) {
    this.access = access;
    this.kernels = new KernelStore(access);
    this.devices = new Devices(deviceOptions, () => {
      this.workspace.forget();
      this.events.emit("buffersLost");
    });
  }

  /** Queues a job that needs exclusive use of the devices. It rejects with a `ScoriaError`. */
  takeTurn<Result>(work: (job: Job) => Promise<Result>, options?: JobOptions): Promise<Result> {
    return this.perform((job) => {
      const result = this.turns.take(async () => (job.signal.throwIfAborted(), work(job)));
      void this.turns.take(() => this.devices.settle()).catch(() => undefined);
      return result;
    }, options);
  }

  /** Starts a job at once. Use it for work that does not need exclusive use of the devices. */
  async perform<Result>(
    work: (job: Job) => Promise<Result>,
    { signal, timeoutSeconds, onProgress, isBackground }: JobOptions = {},
  ): Promise<Result> {
    const activities = new Activities();
    const { controller, release } = jobController(signal, timeoutSeconds, activities);
    this.running.add(controller);
    const job: Job = {
      engine: this,
      signal: controller.signal,
      helper: isBackground ? this.backgroundHelper : this.helper,
      progress: (progress) => controller.signal.aborted || onProgress?.(progress),
      during: (activity, subject, work) => activities.during(activity, subject, work),
      device: (choice, onActivity) => this.devices.calls(choice, controller.signal, activities, onActivity),
    };
    try {
      return await untilAborted(work(job), job.signal);
    } catch (error) {
      throw toScoriaError(job.signal.aborted && !(error instanceof ScoriaError) ? stopped() : error);
    } finally {
      release();
      this.running.delete(controller);
    }
  }

  /** Ends all work, running or waiting. */
  stop(): void {
    for (const controller of this.running) controller.abort(stopped());
  }

  /** Leaves no process, thread or temporary file behind. */
  async dispose(): Promise<void> {
    this.stop();
    await this.turns.take(() =>
      Promise.all([this.helper.dispose(), this.backgroundHelper.dispose(), this.devices.dispose()]),
    );
    await saves.take(async () => undefined);
  }
}

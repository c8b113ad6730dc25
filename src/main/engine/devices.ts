import type { Target } from "../../compiler/base/target.ts";
import type { DeviceActivity } from "../../protocol/device-api.ts";
import type { DeviceDescription, DeviceError } from "../../protocol/device.ts";
import type { DeviceChoice } from "../../protocol/run.ts";
import { untilAborted } from "../base/abort.ts";
import { cacheFolder } from "../base/locations.ts";
import { DeviceClient } from "../device/client.ts";
import type { Activities, JobActivity } from "./activities.ts";

export type DeviceCalls = DeviceClient["api"];

/** Hears what the device process is doing within a call. `subject` is the step that the call is for, if just one. */
export type ActivityListener = (activity: DeviceActivity, subject: string | undefined) => void;

export interface DeviceOptions {
  /** Turns on Vulkan's validation layer, and fails a run that it objects to. */
  readonly validation?: boolean;
  /** For the device process, such as the Vulkan loader's variables. */
  readonly env?: NodeJS.ProcessEnv;
}

export interface DeviceFacts {
  readonly description: DeviceDescription;
  readonly target: Target;
}

/** How long a stopped call may take to finish. If it finishes in time, the process and its buffers are kept. */
const GRACE_MILLISECONDS = 300;

/** The activity that a time-out names for each call, unless the caller has named one. */
const SLOW_CALLS: Partial<Record<keyof DeviceCalls, JobActivity>> = {
  prepare: "pipeline",
  loadBuffer: "loading",
  submit: "running",
  run: "running",
  readBuffer: "reading",
  saveBuffer: "saving",
  exportBuffer: "saving",
};

/** The device processes: one that holds the user's buffers, and others only while a job uses them. */
export class Devices {
  private readonly clients = new Map<string, DeviceClient>();
  private readonly lastEnds = new WeakMap<DeviceClient, DeviceError>();
  private readonly interrupted = new Set<Promise<void>>();
  private readonly knownFacts = new Map<string, DeviceFacts>();
  /** The device of the last run. */
  homeChoice?: DeviceChoice;

  constructor(
    private readonly options: DeviceOptions = {},
    private readonly onHomeLost?: () => void,
  ) {}

  get home(): DeviceCalls {
    return this.client(this.homeChoice).api;
  }

  isHome(choice: DeviceChoice | undefined): boolean {
    return keyOf(choice) === keyOf(this.homeChoice);
  }

  list(signal: AbortSignal): Promise<DeviceDescription[]> {
    return this.aside(undefined, signal, (client) => client.listDevices());
  }

  /** What the compiler needs to know of a device. A job that has its turn passes its own `calls`. */
  async facts(
    choice: DeviceChoice | undefined,
    signal: AbortSignal,
    calls?: DeviceCalls,
  ): Promise<DeviceFacts> {
    const ask = async (api: DeviceCalls): Promise<DeviceFacts> => {
      const [description, target] = await Promise.all([api.describe(), api.target()]);
      return { description, target };
    };
    // Even when the answer is known, asking starts the job's device while its toolchains work.
    const facts = calls
      ? await ask(calls)
      : (this.knownFacts.get(keyOf(choice)) ?? (await this.aside(choice, signal, ({ api }) => ask(api))));
    this.knownFacts.set(keyOf(choice), facts);
    return facts;
  }

  /** Device calls that `signal` can abort. A driver cannot be interrupted reliably, so aborting kills the process. */
  calls(
    choice: DeviceChoice | undefined,
    signal: AbortSignal,
    activities: Activities,
    onActivity?: ActivityListener,
  ): DeviceCalls {
    const client = this.client(choice);
    const earlierEnd = this.lastEnds.get(client);
    const call = async (method: string, values: unknown[]): Promise<unknown> => {
      signal.throwIfAborted();
      // If the device process has ended during this job, fail: a new one would not have the job's buffers.
      if (this.lastEnds.get(client) !== earlierEnd) throw this.lastEnds.get(client);
      const result = Reflect.get(client.api, method)(...values) as Promise<unknown>;
      const wait = (): Promise<unknown> => untilAborted(result, signal, () => this.interrupt(client, result));
      const activity = SLOW_CALLS[method as keyof DeviceCalls];
      if (!activity) return wait();
      const stopListening = client.onActivity((doing) => {
        activities.onDevice = doing;
        onActivity?.(doing, activities.subject);
      });
      try {
        return await activities.during(activity, undefined, wait);
      } finally {
        stopListening();
        activities.onDevice = undefined;
      }
    };
    return new Proxy({} as DeviceCalls, {
      // With a `then` method, the proxy would be taken for a promise when an async function returns it.
      get: (_, method: string) =>
        method === "then" ? undefined : (...values: unknown[]) => call(method, values),
    });
  }

  /** Tidies up once any interrupted call has ended. A process that was killed has nothing left to free. */
  async destroyBuffers(choice: DeviceChoice | undefined, names: readonly string[]): Promise<void> {
    await Promise.all(this.interrupted);
    const client = this.client(choice);
    if (client.pid !== undefined)
      await Promise.allSettled(names.map((name) => client.api.destroyBuffer(name)));
  }

  /** Runs after a job. It waits for the job's abandoned calls, and closes every device except the last run's. */
  async settle(): Promise<void> {
    await Promise.all(this.interrupted);
    await this.close((key) => key !== keyOf(this.homeChoice));
  }

  async dispose(): Promise<void> {
    await Promise.all(this.interrupted);
    await this.close(() => true);
  }

  private client(choice: DeviceChoice | undefined): DeviceClient {
    const key = keyOf(choice);
    const known = this.clients.get(key);
    if (known) return known;
    const client = new DeviceClient({ ...this.options, device: choice, cacheFolder: cacheFolder() });
    client.onExit(({ error }) => {
      this.lastEnds.set(client, error);
      if (this.clients.get(key) === client && this.isHome(choice)) this.onHomeLost?.();
    });
    this.clients.set(key, client);
    return client;
  }

  /** Runs `work` in a separate device process, so that a hung kernel cannot block it. */
  async aside<Result>(
    device: DeviceChoice | undefined,
    signal: AbortSignal,
    ask: (client: DeviceClient) => Promise<Result>,
  ): Promise<Result> {
    const client = new DeviceClient({ ...this.options, device });
    try {
      return await untilAborted(ask(client), signal, () => client.stop("stopped"));
    } finally {
      await client.dispose();
    }
  }

  private interrupt(client: DeviceClient, call: Promise<unknown>): void {
    const timer = setTimeout(() => client.stop("stopped"), GRACE_MILLISECONDS);
    const ended = Promise.allSettled([call]).then(() => {
      clearTimeout(timer);
      this.interrupted.delete(ended);
    });
    this.interrupted.add(ended);
  }

  private async close(shouldClose: (key: string) => boolean): Promise<void> {
    const closing = [...this.clients].filter(([key]) => shouldClose(key));
    for (const [key] of closing) this.clients.delete(key);
    await Promise.all(closing.map(([, client]) => client.dispose()));
  }
}

function keyOf(choice: DeviceChoice | undefined): string {
  return String(choice ?? 0);
}

import type { ChildProcess } from "node:child_process";
import { createBirpc, type BirpcReturn } from "birpc";
import type { DeviceActivity } from "../../protocol/device-api.ts";
import { DeviceError } from "../../protocol/device.ts";
import { closePipesAfterExit } from "../base/child-pipes.ts";
import { unpackMessage, type ActivityMessage, type ChannelApi, type StartMessage } from "./channel.ts";
import { takeDeviceProcess, type Environment } from "./fork.ts";

/** A process that is stuck inside a GPU's kernel driver can outlast even SIGKILL. */
const KILL_PATIENCE_MS = 1500;

function crashError(cause: string): DeviceError {
  return new DeviceError(
    "crashed",
    `the device process ended unexpectedly (${cause})`,
    "the driver may have crashed or run out of memory; the next run starts it again",
  );
}

/** One instance of the device process, from its start to its exit. */
export class Child {
  readonly rpc: BirpcReturn<ChannelApi>;
  /** Settles when the process is gone, or has been given up on. */
  readonly gone: Promise<void>;
  private readonly process: ChildProcess;
  private hasEnded = false;
  private settle: () => void = () => {};

  /** `onEnd` is called once, as soon as no more calls will be answered. */
  constructor(
    options: StartMessage,
    environment: Environment,
    private readonly onEnd: (reason: DeviceError) => void,
    onActivity: (activity: DeviceActivity) => void,
  ) {
    const child = takeDeviceProcess(environment);
    child.send(options, () => {});
    closePipesAfterExit(child);
    this.process = child;
    // Output from drivers and layers goes to standard error, so that it cannot be mistaken for results.
    for (const output of [child.stdout, child.stderr])
      output?.on("data", (text: Buffer) => process.stderr.write(text));
    this.rpc = createBirpc<ChannelApi>(
      {},
      {
        // A send fails only when the process has died, which its exit reports.
        post: (message: object) => child.send(message, () => {}),
        on: (listener) =>
          child.on("message", (message: Partial<ActivityMessage>) => {
            if (!message.activity) listener(message);
            else if (!this.hasEnded) onActivity(message.activity);
          }),
        deserialize: unpackMessage,
        timeout: -1,
      },
    );
    child.on("error", (error) => this.kill(crashError(error.message)));
    child.on("exit", (code, signal) => this.end(crashError(signal ?? `exit code ${code}`)));
    this.gone = new Promise((resolve) => (this.settle = resolve));
    child.on("exit", this.settle).on("error", this.settle);
  }

  get pid(): number | undefined {
    return this.process.pid;
  }

  /** Lets the process exit by itself, so that what the driver has printed is not lost. */
  release(): void {
    if (this.process.connected) this.process.disconnect();
  }

  /** Pending calls fail with `reason`. */
  kill(reason: DeviceError): void {
    this.process.kill("SIGKILL");
    this.end(reason);
    const patience = setTimeout(() => this.abandon(), KILL_PATIENCE_MS);
    void this.gone.then(() => clearTimeout(patience));
  }

  private abandon(): void {
    this.release();
    for (const stream of this.process.stdio) stream?.destroy();
    this.process.unref();
    this.settle();
  }

  private end(reason: DeviceError): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.onEnd(reason);
    this.rpc.$close(reason);
  }
}

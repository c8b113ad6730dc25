// This folder runs dispatches on a Vulkan device. The driver is loaded in a child process, because killing that
// process is the only reliable way to end a hung kernel. This file is the parent's side, and session.ts the
// child's.
import type { DeviceActivity, DeviceProcessApi } from "../../protocol/device-api.ts";
import { DeviceError, type DeviceDescription } from "../../protocol/device.ts";
import { removePartialFile } from "../base/atomic-file.ts";
import type { ChannelApi } from "./channel.ts";
import { Child } from "./child.ts";
import type { SessionOptions } from "./session.ts";

export interface ClientOptions extends Omit<SessionOptions, "onValidationMessage" | "onActivity"> {
  /** Changes to the process's environment. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

/** The process has ended, and its buffers with it. `error.kind` says why. */
export interface DeviceExit {
  readonly error: DeviceError;
}

/** Each message is copied several times on its way, so a large read goes in pieces. */
const READ_PIECE_BYTES = 8 * 2 ** 20;
const CLOSE_TIMEOUT_MS = 1500;

/** A device in a process of its own, which starts at the first call and again after it has ended. */
export class DeviceClient {
  readonly api: DeviceProcessApi;
  private child: Child | undefined;
  private readonly ending = new Set<Promise<void>>();
  private readonly listeners = new Set<(exit: DeviceExit) => void>();
  private readonly activityListeners = new Set<(activity: DeviceActivity) => void>();
  private pendingCalls = 0;
  private isDisposed = false;

  constructor(private readonly options: ClientOptions = {}) {
    const wrapped: Partial<DeviceProcessApi> = {
      readBuffer: (name, offset, length) => this.readBuffer(name, offset, length),
      saveBuffer: (name, path) => this.writeFile(path, "saveBuffer", [name, path]),
      exportBuffer: (request) => this.writeFile(request.path, "exportBuffer", [request]),
    };
    this.api = new Proxy(wrapped as DeviceProcessApi, {
      get: (_, name: keyof DeviceProcessApi | "then") =>
        // Without this, awaiting the object itself would be taken for a call.
        name === "then" ? undefined : (wrapped[name] ?? ((...values: unknown[]) => this.call(name, values))),
    });
  }

  /** The process's id, while there is one. */
  get pid(): number | undefined {
    return this.child?.pid;
  }

  /** Every device, best first. It needs none to be open. */
  listDevices(): Promise<DeviceDescription[]> {
    return this.call("listDevices", []) as Promise<DeviceDescription[]>;
  }

  /** Returns a function that removes the listener. */
  onExit(listener: (exit: DeviceExit) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Hears what the process is doing within a long call. Returns a function that removes the listener. */
  onActivity(listener: (activity: DeviceActivity) => void): () => void {
    this.activityListeners.add(listener);
    return () => this.activityListeners.delete(listener);
  }

  /** Ends the process at once, whatever it is doing. Pending calls fail with a `DeviceError` of this kind. */
  stop(kind: "stopped" | "timeout" = "stopped"): void {
    const message = kind === "stopped" ? "the run was stopped" : "the device did not finish in time";
    this.child?.kill(
      new DeviceError(
        kind,
        message,
        kind === "timeout" ? "look for an endless loop, or allow more time" : undefined,
      ),
    );
  }

  /** Closes the device and waits until the process is gone. Leaked allocations are named on standard error. */
  async dispose(): Promise<void> {
    const { child } = this;
    this.isDisposed = true;
    this.listeners.clear();
    if (this.pendingCalls > 0) this.stop();
    const deadline = setTimeout(() => this.stop(), CLOSE_TIMEOUT_MS);
    const leaks = (await this.child?.rpc.close().catch(() => [])) ?? [];
    if (leaks.length > 0) process.stderr.write(`warning: device memory was leaked: ${leaks.join(", ")}\n`);
    child?.release();
    await Promise.all(this.ending);
    clearTimeout(deadline);
  }

  private start(): Child {
    const { env = {}, validation = Boolean(process.env.SCORIA_VALIDATION), ...options } = this.options;
    const onEnd = (error: DeviceError): void => {
      this.child = undefined;
      for (const listener of [...this.listeners]) listener({ error });
    };
    const child = new Child({ ...options, validation }, env, onEnd, (activity) =>
      this.activityListeners.forEach((listener) => listener(activity)),
    );
    const gone = child.gone.then(() => void this.ending.delete(gone));
    this.ending.add(gone);
    return child;
  }

  private async call(name: keyof ChannelApi, values: unknown[]): Promise<unknown> {
    if (this.isDisposed) throw new DeviceError("stopped", "the device was closed");
    const child = (this.child ??= this.start());
    this.pendingCalls++;
    try {
      return await child.rpc.$callRaw({ method: name, args: values });
    } catch (error) {
      // Nothing can be done with a lost device but to open it again.
      if (error instanceof DeviceError && error.kind === "device-lost") child.kill(error);
      throw error;
    } finally {
      this.pendingCalls--;
    }
  }

  /** A process that is killed cannot remove the file that it was writing. */
  private async writeFile(path: string, name: keyof ChannelApi, values: unknown[]): Promise<void> {
    const result = this.call(name, values);
    const { child } = this;
    const tidy = (): void => {
      if (child?.pid !== undefined) removePartialFile(path, child.pid);
    };
    process.once("exit", tidy);
    try {
      await result;
    } catch (error) {
      if (child && child !== this.child) await child.gone.then(tidy);
      throw error;
    } finally {
      process.off("exit", tidy);
    }
  }

  /** The result has its `ArrayBuffer` to itself, so it can be viewed as any type. */
  private async readBuffer(name: string, offset = 0, length?: number): Promise<Uint8Array> {
    if (length === undefined || length > READ_PIECE_BYTES) {
      const { byteLength } = await this.api.describeBuffer(name);
      length ??= byteLength - offset;
      if (length > READ_PIECE_BYTES && offset + length <= byteLength)
        return this.readPieces(name, offset, length);
    }
    return new Uint8Array((await this.call("readBuffer", [name, offset, length])) as Uint8Array);
  }

  private async readPieces(name: string, offset: number, length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length; done += READ_PIECE_BYTES) {
      bytes.set(
        (await this.call("readBuffer", [
          name,
          offset + done,
          Math.min(READ_PIECE_BYTES, length - done),
        ])) as Uint8Array,
        done,
      );
    }
    return bytes;
  }
}

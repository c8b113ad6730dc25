import { SNAPSHOTS } from "../../../protocol/inspect.ts";
import type { Snapshot } from "../../../protocol/inspect.ts";
import { snapshotName } from "../../../protocol/run.ts";
import type { BufferSummary } from "../../../protocol/run.ts";
import type { DeviceCalls } from "../devices.ts";
import type { BufferPlan, PlannedBuffer } from "./buffer-plan.ts";
import type { PreparedExperiment } from "./prepared-experiment.ts";
import { uploadBuffers } from "./upload.ts";

/** The buffers that the user looks at, which stay on the device from one run to the next. */
export class Workspace {
  /** Where the last run paused. Absent if it ended, or did not get that far. */
  pausedAt?: number;
  private path?: string;
  private plan: BufferPlan = new Map();
  private written = new Set<string>();
  /** For each buffer, what it was made from, and its version while it still held that. */
  private readonly uploads = new Map<string, { identity: string; version: number }>();

  /** The device no longer has the buffers. */
  forget(): void {
    this.pausedAt = this.path = undefined;
    this.plan = new Map();
    this.uploads.clear();
  }

  get names(): string[] {
    return [...this.plan.keys()];
  }

  /** Whether the buffers on the device are those that `prepared` describes. */
  holds({ open, buffers }: PreparedExperiment): boolean {
    const same = ({ name, identity }: PlannedBuffer): boolean =>
      this.uploads.get(name)?.identity === identity;
    return open.path === this.path && buffers.size === this.uploads.size && [...buffers.values()].every(same);
  }

  /** Gives every buffer its initial contents. Those that still have them are left alone. */
  async reset(prepared: PreparedExperiment): Promise<void> {
    const { open, buffers, device } = prepared;
    const versions = await versionsOn(device);
    const untouched = [...buffers.values()].filter(({ name, identity }) => {
      const upload = this.uploads.get(name);
      return upload?.identity === identity && upload.version === versions.get(name);
    });
    const pinned = [...buffers.values()].filter(
      ({ name, byteLength }) => open.path === this.path && this.plan.get(name)?.byteLength === byteLength,
    );
    const kept = new Set([
      ...untouched.map(({ name }) => name),
      ...pinned.map(({ name }) => snapshotName("pinned", name)),
    ]);

    for (const name of this.uploads.keys()) if (!kept.has(name)) this.uploads.delete(name);
    [this.path, this.plan] = [open.path, buffers];
    for (const name of versions.keys()) if (!kept.has(name)) await device.destroyBuffer(name);
    const missing = this.names.filter((name) => !kept.has(name));
    for (const { name, version } of await uploadBuffers(prepared, missing)) {
      this.uploads.set(name, { identity: buffers.get(name)!.identity, version });
    }
  }

  /** Notes what the steps write, and drops the snapshots that the coming run would outdate. */
  async beginRun({ buffers, steps, device }: PreparedExperiment): Promise<void> {
    this.plan = buffers;
    this.written = new Set(steps.flatMap((step) => step.writes));
    await this.dropSnapshots(
      device,
      SNAPSHOTS.filter((kind) => kind !== "pinned"),
    );
  }

  async takeSnapshots(
    device: DeviceCalls,
    kind: Snapshot,
    names: readonly string[] = this.names,
  ): Promise<void> {
    for (const name of names) await device.copyBuffer(name, snapshotName(kind, name));
  }

  async dropSnapshots(device: DeviceCalls, kinds: readonly Snapshot[]): Promise<void> {
    for (const name of (await versionsOn(device)).keys()) {
      if (kinds.some((kind) => name.startsWith(snapshotName(kind, "")))) await device.destroyBuffer(name);
    }
  }

  async summarize(device: DeviceCalls): Promise<BufferSummary[]> {
    if (this.plan.size === 0) return [];
    const held = new Map((await device.listBuffers()).map((info) => [info.name, info]));
    return [...this.plan.values()].flatMap(({ name, spec: { type }, length, shape, byteLength }) => {
      const info = held.get(name);
      if (!info) return [];
      const snapshots = SNAPSHOTS.filter((kind) => held.has(snapshotName(kind, name)));
      const memory = { memoryType: info.memoryType, memoryReason: info.reason };
      return [
        { name, type, length, shape, byteLength, ...memory, written: this.written.has(name), snapshots },
      ];
    });
  }

  /** The device has changed, and only the pinned snapshots came along. */
  moved(): void {
    this.pausedAt = undefined;
    this.uploads.clear();
  }
}

async function versionsOn(device: DeviceCalls): Promise<Map<string, number>> {
  return new Map((await device.listBuffers()).map(({ name, version }) => [name, version]));
}

import { SNAPSHOTS } from "../../protocol/inspect.ts";
import type { Snapshot } from "../../protocol/inspect.ts";
import { snapshotName } from "../../protocol/run.ts";
import type { BufferSummary } from "../../protocol/run.ts";
import type { DeviceCalls } from "./devices.ts";
import type { BufferPlan, PlannedBuffer } from "./planned-buffer.ts";

/** What the workspace needs to know of a prepared experiment. */
interface ComingRun {
  readonly open: { readonly path: string };
  readonly buffers: BufferPlan;
  readonly steps: readonly { readonly writes: readonly string[] }[];
  readonly device: DeviceCalls;
}

/** The buffers that the user looks at, which stay on the device from one run to the next. */
export class Workspace {
  /** Where the last run paused. Absent if it ended, or did not get that far. */
  pausedAt?: number;
  private path?: string;
  private plan: BufferPlan = new Map();
  private written = new Set<string>();
  /** What each buffer on the device was made from, and whether it still holds that. */
  private readonly uploads = new Map<string, { made: PlannedBuffer; untouched: boolean }>();

  get names(): string[] {
    return [...this.plan.keys()];
  }

  /** Call this when the device has lost the buffers. */
  forget(): void {
    this.moved();
    this.path = undefined;
    this.plan = new Map();
  }

  /** Call this after a change of device, when only the pinned snapshots were copied over. */
  moved(): void {
    this.pausedAt = undefined;
    this.uploads.clear();
  }

  /** Records that the buffer may no longer have its initial contents. */
  touch(name: string): void {
    const upload = this.uploads.get(name);
    if (upload) upload.untouched = false;
  }

  /** Whether the buffers on the device are those that the run describes. */
  holds({ open, buffers }: ComingRun): boolean {
    const planned = [...buffers.values()];
    return (
      open.path === this.path &&
      planned.length === this.uploads.size &&
      planned.every((buffer) => this.has(buffer))
    );
  }

  /** Gives every buffer its initial contents. Those that still have them are left alone. */
  async reset(
    { open, buffers, device }: ComingRun,
    upload: (names: string[]) => Promise<void>,
  ): Promise<void> {
    const kept = new Set<string>();
    for (const { name, byteLength, allocation } of buffers.values()) {
      if (this.uploads.get(name)?.made.allocation === allocation) kept.add(name);
      if (open.path === this.path && this.plan.get(name)?.byteLength === byteLength)
        kept.add(snapshotName("pinned", name));
    }
    for (const name of this.uploads.keys()) if (!kept.has(name)) this.uploads.delete(name);
    [this.path, this.plan] = [open.path, buffers];
    // First, so that the old buffers and the new need not fit in memory together.
    await destroyWhere(device, (name) => !kept.has(name));

    const stale = [...buffers.values()].filter(
      (buffer) => !this.has(buffer) || !this.uploads.get(buffer.name)?.untouched,
    );
    for (const { name } of stale) this.uploads.delete(name);
    await upload(stale.map(({ name }) => name));
    for (const made of stale) this.uploads.set(made.name, { made, untouched: true });
  }

  /** Notes what the steps write, and drops the snapshots that the coming run would outdate. */
  async beginRun({ buffers, steps, device }: ComingRun): Promise<void> {
    this.plan = buffers;
    this.written = new Set(steps.flatMap((step) => step.writes));
    for (const name of this.written) this.touch(name);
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
    await destroyWhere(device, (name) => kinds.some((kind) => name.startsWith(snapshotName(kind, ""))));
  }

  async summarize(device: DeviceCalls): Promise<BufferSummary[]> {
    if (this.plan.size === 0) return [];
    const held = new Map((await device.listBuffers()).map((info) => [info.name, info]));
    return [...this.plan.values()].flatMap(({ name, spec: { type }, length, shape, byteLength, columns }) => {
      const info = held.get(name);
      if (!info) return [];
      const snapshots = SNAPSHOTS.filter((kind) => held.has(snapshotName(kind, name)));
      const memory = { memoryType: info.memoryType, memoryReason: info.reason };
      return [
        {
          name,
          type,
          length,
          shape,
          byteLength,
          columns,
          ...memory,
          written: this.written.has(name),
          snapshots,
        },
      ];
    });
  }

  private has({ name, identity, allocation }: PlannedBuffer): boolean {
    const made = this.uploads.get(name)?.made;
    return made?.identity === identity && made.allocation === allocation;
  }
}

async function destroyWhere(device: DeviceCalls, isDoomed: (name: string) => boolean): Promise<void> {
  for (const { name } of await device.listBuffers()) if (isDoomed(name)) await device.destroyBuffer(name);
}

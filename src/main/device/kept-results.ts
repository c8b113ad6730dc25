import type { Device } from "../../native/device.ts";
import { pipelineCacheHeader, type PipelineData } from "../../native/pipeline-cache.ts";
import type { KernelDispatch } from "../../protocol/device-api.ts";
import type { DiskCache } from "../base/disk-cache.ts";
import { kernelKeyOf, type Adaptation, type Lessons } from "./adaptation.ts";

/** What one device and driver keep on disk: its limit on loops, its pipelines, and what each kernel's runs have taught. */
export class KeptResults {
  private readonly deviceKey: string;
  private readonly followed = new WeakMap<Adaptation, { readonly key: string; saved: Lessons }>();

  constructor(
    private readonly disk: DiskCache,
    device: Device,
  ) {
    const { name, driver, subgroup } = device.description;
    const { driverVersion } = device.physical.properties;
    this.deviceKey = JSON.stringify([name, driver, driverVersion, subgroup, pipelineCacheHeader(device)]);
  }

  /** What `probe` finds, which takes a pipeline and a long loop. */
  loopLimit(probe: () => number | undefined): number | undefined {
    const kept = this.disk.read<{ limit?: number }>("driver", this.deviceKey);
    if (kept) return kept.limit;
    const limit = probe();
    this.disk.write("driver", this.deviceKey, { limit });
    return limit;
  }

  /** With `isCold`, the driver starts from nothing. */
  pipelineData(pipelineKey: string, isCold: boolean): PipelineData {
    const key = this.deviceKey + pipelineKey;
    return {
      load: () => (isCold ? undefined : this.disk.read("pipeline", key)),
      save: (data) => this.disk.write("pipeline", key, data),
    };
  }

  /** Gives a new adaptation the lessons of earlier processes, unless `isCold`, and lets `save` keep its own. */
  follow(adaptation: Adaptation, { kernel, args = [] }: KernelDispatch, isCold: boolean): void {
    // Lessons are right for any arguments, but one that sets the amount of work changes which shader is best.
    const key = `${this.deviceKey} ${kernelKeyOf(kernel)} ${args.join()}`;
    const lessons = isCold ? undefined : this.disk.read<Lessons>("lessons", key);
    if (lessons) adaptation.lessons = lessons;
    this.followed.set(adaptation, { key, saved: adaptation.lessons });
  }

  /** Writes only if the adaptation has learnt something since the last time. */
  save(adaptation: Adaptation): void {
    const entry = this.followed.get(adaptation)!;
    const { lessons } = adaptation;
    if (Object.entries(lessons).every(([name, value]) => value === entry.saved[name as keyof Lessons]))
      return;
    entry.saved = lessons;
    this.disk.write("lessons", entry.key, lessons);
  }
}

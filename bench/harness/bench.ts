import type { FloatMode } from "../../src/compiler/base/options.ts";
import { DeviceClient } from "../../src/main/device/client.ts";
import type { DeviceDescription } from "../../src/protocol/device.ts";
import { formatFigure, formatTable, meetsTarget, type Figure } from "./format.ts";

export interface BenchOptions {
  readonly floats?: FloatMode;
  readonly checks: boolean;
  readonly tune: boolean;
  /** For every kernel, in place of tuning. */
  readonly coarsen?: number;
  /** Only the kernels whose name contains one of these. */
  readonly kernel?: readonly string[];
  /** The longest that one kernel is timed for. */
  readonly seconds: number;
  readonly dump?: string;
  readonly json?: boolean;
}

interface Origin {
  readonly section: string;
  readonly device?: string;
}

export interface Results {
  readonly figures: (Origin & Figure & { readonly met?: boolean })[];
  readonly tables: (Origin & { readonly rows: Record<string, string | undefined>[] })[];
  readonly skipped: (Origin & { readonly reason: string })[];
  readonly failures: (Origin & { readonly message: string })[];
}

/** The context of a benchmark section: its devices, and the methods that report figures. */
export class Bench {
  readonly results: Results = { figures: [], tables: [], skipped: [], failures: [] };
  private origin: Origin = { section: "" };

  constructor(
    readonly options: BenchOptions,
    readonly devices: readonly DeviceDescription[],
  ) {}

  async section(name: string, run: (bench: Bench) => Promise<void>): Promise<void> {
    this.origin = { section: name };
    this.print(`\n## ${name}`);
    await this.attempt(() => run(this));
  }

  /** Opens each device in turn. What `run` reports is tagged with that device. */
  async eachDevice(run: (client: DeviceClient, device: DeviceDescription) => Promise<void>): Promise<void> {
    const { section } = this.origin;
    if (this.devices.length === 0) this.skip("there is no Vulkan device");
    for (const device of this.devices) {
      this.origin = { section, device: device.name };
      this.print(`\n${device.name}${device.type === "cpu" ? " (CPU device)" : ""}`);
      const client = new DeviceClient({ device: device.index, validation: false });
      await this.attempt(() => run(client, device));
      await client.dispose();
    }
    this.origin = { section };
  }

  /** Runs `work`. If it throws, the benchmark goes on, and fails at its end. */
  async attempt(work: () => Promise<void>, subject?: string): Promise<void> {
    try {
      await work();
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      const message = subject ? `${subject}: ${cause}` : cause;
      this.results.failures.push({ ...this.origin, message });
      console.error(`  FAILED ${message}`);
    }
  }

  figure(figure: Figure): void {
    this.results.figures.push({ ...this.origin, ...figure, met: meetsTarget(figure) });
    this.print(`  ${formatFigure(figure)}`);
  }

  table(headings: readonly string[], rows: readonly (readonly string[])[]): void {
    const named = rows.map((row) => Object.fromEntries(headings.map((heading, at) => [heading, row[at]])));
    this.results.tables.push({ ...this.origin, rows: named });
    this.print(formatTable(headings, rows));
  }

  skip(reason: string): void {
    this.results.skipped.push({ ...this.origin, reason });
    this.print(`  skipped: ${reason}`);
  }

  private print(text: string): void {
    (this.options.json ? console.error : console.log)(text);
  }
}

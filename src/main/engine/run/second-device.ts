// A shader has no WebAssembly for the CPU to run, so Verify runs it on a second device.
import { deviceName } from "../../../protocol/device-label.ts";
import type { DeviceDescription } from "../../../protocol/device.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { toScoriaError } from "../../base/errors.ts";
import type { DeviceCalls } from "../devices.ts";
import type { ShaderTraits } from "../helper/shader-traits.ts";
import { type PreparedExperiment, prepareStep } from "./prepared-experiment.ts";
import type { PreparedStep } from "./prepared-step.ts";
import { createFrom } from "./transfer.ts";

/** Why a step cannot be checked. */
export interface Obstacle {
  readonly reason: string;
  readonly help: string;
}

export interface SecondRun {
  readonly description: DeviceDescription;
  /** Those that the step may write. */
  readonly buffers: ReadonlyMap<string, Uint8Array>;
}

/** The second device may still hold the buffers of the run before. */
const held = (name: string): string => `verify/${name}`;

/** SwiftShader is tried first, since every installation has it and it shares no code with a GPU's driver. */
export function rankSecondDevices(
  devices: readonly DeviceDescription[],
  first: Pick<DeviceDescription, "index">,
): DeviceDescription[] {
  const isSwiftShader = ({ name }: DeviceDescription): number => Number(name.startsWith("SwiftShader"));
  return devices
    .filter(({ index, unusable }) => index !== first.index && !unusable)
    .sort((a, b) => isSwiftShader(b) - isSwiftShader(a));
}

/** Why two devices may disagree on a shader. */
export function likelyCauses(
  { usesSubgroups, usesAtomics, samples, latitude }: ShaderTraits,
  { subgroup: first }: DeviceDescription,
  { subgroup: second }: DeviceDescription,
): string[] {
  return [
    usesSubgroups &&
      first.size !== second.size &&
      `the shader uses subgroups, which have ${first.size} lanes on this device and ${second.size} on the second`,
    usesAtomics && "the order of atomic operations differs between devices",
    samples && "devices filter textures with different precision",
    "a data race, an index out of bounds or memory that was never written gives each device its own result",
    latitude !== "subnormals" && 'if it is only rounding, give the buffer a "tolerance"',
  ].filter((cause) => cause !== false);
}

/** Runs each shader step on the first other device that can. */
export class SecondDevices {
  private devices: SecondDevice[] | undefined;
  /** By step: why each device that was tried cannot run it, in the devices' order. */
  private readonly failures = new Map<PreparedStep, string[]>();

  constructor(private readonly prepared: PreparedExperiment) {}

  async run(
    step: PreparedStep,
    iteration: number,
    before: ReadonlyMap<string, Uint8Array>,
  ): Promise<SecondRun | Obstacle> {
    const { job, description: first } = this.prepared;
    if (step.leavesAddresses) {
      return {
        reason:
          "a shader is checked on a second device, where the addresses in this one's buffers would differ",
        help: 'give its buffers an "expect" instead',
      };
    }
    this.devices ??= rankSecondDevices(await job.engine.devices.list(job.signal), first).map(
      (description) => new SecondDevice(this.prepared, description),
    );
    if (this.devices.length === 0) {
      return {
        reason: `a shader is checked on a second device, and ${deviceName(first)} is the only one`,
        help: "install Chromium for its SwiftShader, or another Vulkan driver; unset VK_ICD_FILENAMES if it hides them",
      };
    }
    const failures = this.failures.get(step) ?? [];
    this.failures.set(step, failures);
    for (const device of this.devices.slice(failures.length)) {
      const { description } = device;
      try {
        return { description, buffers: await device.run(step, iteration, before) };
      } catch (thrown) {
        const error = toScoriaError(thrown);
        if (job.signal.aborted || error.failure === "internal") throw thrown;
        device.forgetContents();
        failures.push(`${deviceName(description)} cannot run it: ${error.diagnostics[0]!.message}`);
      }
    }
    return {
      reason: `a shader is checked on a second device, and ${failures.join("; ")}`,
      help: 'give its buffers an "expect" instead',
    };
  }

  /** The validation layer's messages. */
  get objections(): string[] {
    return (this.devices ?? []).flatMap(({ objections }) => objections);
  }

  async dispose(): Promise<void> {
    for (const device of this.devices ?? []) await device.dispose();
  }
}

class SecondDevice {
  readonly objections: string[] = [];
  private readonly steps = new Map<PreparedStep, PreparedStep>();
  /** What each buffer there holds, or `undefined` once a step may have written it. */
  private readonly contents = new Map<string, Uint8Array | undefined>();

  constructor(
    private readonly first: PreparedExperiment,
    readonly description: DeviceDescription,
  ) {}

  async run(
    original: PreparedStep,
    iteration: number,
    before: ReadonlyMap<string, Uint8Array>,
  ): Promise<Map<string, Uint8Array>> {
    const device = this.first.job.device(this.description.index);
    const step = await this.prepare(original, device);
    for (const [name, bytes] of before) {
      if (this.contents.get(name) !== bytes) await createFrom(device, held(name), bytes);
      this.contents.set(name, step.writes.includes(name) ? undefined : bytes);
    }
    const { report } = await device.run((step.checkedDispatch ?? step.dispatch)(iteration));
    this.objections.push(...(await device.takeValidationMessages()));
    if (report?.loopCut) throw new ScoriaError({ message: "its driver cuts long loops short" }, "device");
    const after = new Map<string, Uint8Array>();
    for (const name of original.writes) after.set(name, await device.readBuffer(held(name)));
    return after;
  }

  /** After a failure, its process may have been replaced. */
  forgetContents(): void {
    for (const name of this.contents.keys()) this.contents.set(name, undefined);
  }

  async dispose(): Promise<void> {
    const names = [...this.contents.keys()].map(held);
    if (names.length > 0) await this.first.job.engine.devices.destroyBuffers(this.description.index, names);
  }

  private async prepare(original: PreparedStep, device: DeviceCalls): Promise<PreparedStep> {
    const known = this.steps.get(original);
    if (known) return known;
    const { first, description } = this;
    const context = { ...first, description, target: await device.target(), held };
    const step = await prepareStep(context, original);
    await device.prepare((step.checkedDispatch ?? step.dispatch)(0));
    this.steps.set(original, step);
    return step;
  }
}

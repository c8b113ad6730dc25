import type { DeviceClient } from "../../src/main/device/client.ts";
import { Sampler } from "../../src/main/profile/measure/sampler.ts";
import { DEFAULT_BUDGET, race, type Race } from "../../src/main/profile/measure/sampling.ts";
import type { Command, Dispatch, KernelDispatch } from "../../src/protocol/device-api.ts";
import type { Comparison } from "../../src/protocol/profile.ts";
import type { Buffers } from "./contenders.ts";
import type { BenchKernel, BufferData } from "./kernel.ts";

type Api = DeviceClient["api"];

const PRECISION = 0.015;

/** One kernel's buffers on a device. Its contenders share them, so that none is luckier in where its memory lies. */
export class Arena {
  private constructor(
    private readonly api: Api,
    private readonly kernel: BenchKernel,
    private readonly buffers: Buffers,
    private readonly twin: Dispatch,
    private readonly expected: Buffers,
    private readonly written: readonly string[],
  ) {}

  static async use<Result>(
    api: Api,
    kernel: BenchKernel,
    buffers: Buffers,
    twin: Dispatch,
    work: (arena: Arena) => Promise<Result>,
  ): Promise<Result> {
    try {
      await upload(api, buffers);
      const names = Object.keys(buffers);
      for (const name of names) await api.copyBuffer(name, `initial ${name}`);
      const expected = await outputOf(api, twin, buffers);
      const written = names.filter((name) => !sameBytes(expected[name]!, buffers[name]!));
      if (written.length === 0) throw new Error("the twin changed no buffer");
      return await work(new Arena(api, kernel, buffers, twin, expected, written));
    } finally {
      for (const { name } of await api.listBuffers()) await api.destroyBuffer(name);
    }
  }

  /** Throws unless it gives the twin's output. */
  async check(dispatch: KernelDispatch): Promise<void> {
    await this.api.submit(restoring(Object.keys(this.buffers)));
    checkOutput(this.kernel, await outputOf(this.api, dispatch, this.buffers), this.expected);
  }

  /** What a kernel reads and overwrites is put back before each pass, for all alike. */
  samplers(dispatches: readonly Dispatch[]): Sampler[] {
    const restore = restoring(
      this.written.filter((name) => dispatches.some((each) => "kernel" in each && reads(each, name))),
    );
    return dispatches.map(
      (dispatch) =>
        new Sampler({
          submit: (commands) => this.api.submit(commands),
          restore,
          repeatable: [restore.length === 0],
          stretches: [{ step: 0, commands: [{ kind: "dispatch", dispatch }] }],
        }),
    );
  }

  /** Checks each of `ours`, and then times them and the twin in turns. */
  async duel(ours: readonly KernelDispatch[], seconds: number): Promise<Race> {
    for (const dispatch of ours) await this.check(dispatch);
    const budget = { ...DEFAULT_BUDGET, minSamples: 20, maxSeconds: seconds };
    const isPrecise = ({ low, high }: Comparison): boolean => high / low <= 1 + 2 * PRECISION;
    return race(this.samplers([this.twin, ...ours]), { budget, atLeast: 12 }, isPrecise);
  }
}

export function duel(
  api: Api,
  kernel: BenchKernel,
  buffers: Buffers,
  [twin, ...ours]: readonly [Dispatch, ...KernelDispatch[]],
  seconds: number,
): Promise<Race> {
  return Arena.use(api, kernel, buffers, twin, (arena) => arena.duel(ours, seconds));
}

function restoring(names: readonly string[]): Command[] {
  return names.map((name) => ({ kind: "copy", from: `initial ${name}`, to: name }));
}

function reads({ kernel }: KernelDispatch, name: string): boolean {
  return kernel.layout.bindings.some((each) => each.kind === "buffer" && each.name === name && each.reads);
}

async function upload(api: Api, buffers: Buffers): Promise<void> {
  for (const [name, data] of Object.entries(buffers)) {
    await api.createBuffer({ name, byteLength: data.byteLength, bytes: bytesOf(data) });
  }
}

async function outputOf(api: Api, dispatch: Dispatch, buffers: Buffers): Promise<Buffers> {
  const { report } = await api.run(dispatch);
  // A driver's loop limit would cut the GLSL version too, so equal outputs would not reveal it.
  if (report?.loopCut) {
    throw new Error("the driver cut its loops short");
  }
  const output: Record<string, BufferData> = {};
  for (const [name, data] of Object.entries(buffers)) {
    output[name] = data.slice();
    bytesOf(output[name]).set(await api.readBuffer(name));
  }
  return output;
}

function checkOutput(
  { tolerance = 1e-4, outliers = 0 }: BenchKernel,
  actual: Buffers,
  expected: Buffers,
): void {
  for (const [name, theirs] of Object.entries(expected)) {
    const ours = actual[name]!;
    if (sameBytes(ours, theirs)) continue;
    const slack = theirs instanceof Float32Array ? tolerance : 0;
    const differs = (value: number, index: number): boolean =>
      !(Math.abs(ours[index]! - value) <= slack * Math.max(1, Math.abs(value)));
    const wrong = theirs.filter(differs).length;
    if (wrong <= outliers * theirs.length) continue;
    const first = theirs.findIndex(differs);
    throw new Error(
      `${wrong} of ${theirs.length} elements differ from the twin's; ${name}[${first}] is ${ours[first]}, not ${theirs[first]}`,
    );
  }
}

function sameBytes(first: BufferData, second: BufferData): boolean {
  return Buffer.compare(bytesOf(first), bytesOf(second)) === 0;
}

function bytesOf(data: BufferData): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

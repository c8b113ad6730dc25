import type { DeviceClient } from "../../src/main/device/client.ts";
import { Sampler } from "../../src/main/profile/measure/sampler.ts";
import { DEFAULT_BUDGET, race, type Race } from "../../src/main/profile/measure/sampling.ts";
import type { Command, Dispatch, KernelDispatch } from "../../src/protocol/device-api.ts";
import type { Buffers } from "./contenders.ts";
import type { BenchKernel, BufferData } from "./kernel.ts";

type Api = DeviceClient["api"];

const PRECISION = 0.015;

/**
 * Checks that each of `ours` gives the twin's output, then times them all in turn.
 * They share their buffers, so that none is luckier in where its memory lies.
 */
export async function duel(
  api: Api,
  kernel: BenchKernel,
  buffers: Buffers,
  [twin, ...ours]: readonly [Dispatch, ...KernelDispatch[]],
  seconds: number,
): Promise<Race> {
  try {
    const expected = await outputOf(api, twin, buffers);
    const written = Object.keys(buffers).filter((name) => !sameBytes(expected[name]!, buffers[name]!));
    if (written.length === 0) throw new Error("the twin changed no buffer");
    for (const dispatch of ours) checkOutput(kernel, await outputOf(api, dispatch, buffers), expected);

    await upload(api, buffers);
    const inPlace = written.filter((name) => ours.some((dispatch) => reads(dispatch, name)));
    for (const name of inPlace) await api.copyBuffer(name, `initial ${name}`);
    const restore = inPlace.map((name): Command => ({ kind: "copy", from: `initial ${name}`, to: name }));
    const samplers = [twin, ...ours].map(
      (dispatch) =>
        new Sampler({
          submit: (commands) => api.submit(commands),
          restore,
          repeatable: [restore.length === 0],
          stretches: [{ step: 0, commands: [{ kind: "dispatch", dispatch }] }],
        }),
    );
    const budget = { ...DEFAULT_BUDGET, minSamples: 20, maxSeconds: seconds };
    return await race(samplers, { budget, atLeast: 12 }, ({ low, high }) => high / low <= 1 + 2 * PRECISION);
  } finally {
    for (const { name } of await api.listBuffers()) await api.destroyBuffer(name);
  }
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
  await upload(api, buffers);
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

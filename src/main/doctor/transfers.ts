// The ways in which bytes travel: mapped or staged, in each memory type, and by copies on the device.
import { DeviceError } from "../../protocol/device.ts";
import { formatPlural } from "../../protocol/format.ts";
import { memoryFlagNames, type Placement } from "../../protocol/memory.ts";
import type { DeviceCalls } from "../engine/devices.ts";
import type { Job } from "../engine/engine.ts";
import type { PreparedExperiment } from "../engine/run/prepared-experiment.ts";
import { failIfAny, withSample, type Check, type Finding } from "./check.ts";

/** Neither is a whole number of non-coherent atoms. The second is more than a staging ring holds. */
const SMALL_WORDS = 2 ** 16 + 3;
const LARGE_WORDS = 5 * 2 ** 20 + 3;

function pattern(length: number, seed: number): Uint32Array {
  return new Uint32Array(length).map((_, index) => Math.imul(index + seed, 0x9e3779b1) ^ seed);
}

const bytesOf = (words: Uint32Array): Uint8Array => new Uint8Array(words.buffer);

async function compare(
  device: DeviceCalls,
  name: string,
  expected: Uint32Array,
  when: string,
): Promise<string[]> {
  const actual = new Uint32Array((await device.readBuffer(name)).buffer);
  const at = expected.findIndex((word, index) => word !== actual[index]);
  return at < 0
    ? []
    : [`${when}, word ${at} of ${expected.length} is ${actual[at]}, and should be ${expected[at]}`];
}

function withScrambler(
  job: Job,
  length: number,
  use: (prepared: PreparedExperiment) => Promise<Finding>,
): Promise<Finding> {
  const step = { kernel: "memory.wat", entry: "scramble", threads: [length], args: ["data"] };
  return withSample(job, { buffers: { data: { type: "u32", length } }, step }, use);
}

/** The host and a kernel write in turn, so each must see past whatever the other has cached. */
async function roundTrip(
  { device, steps: [step] }: PreparedExperiment,
  length: number,
  placement: Placement,
): Promise<string[]> {
  let words = pattern(length, 1 + (placement.type ?? 0));
  await device.destroyBuffer("data");
  await device.createBuffer({ name: "data", byteLength: 4 * length, placement, bytes: bytesOf(words) });
  for (const when of ["after an upload and a kernel", "after a write of 7 bytes and a kernel"]) {
    await device.run(step!.dispatch(0));
    words = words.map((word, index) => word * 5 + index);
    const faults = await compare(device, "data", words, when);
    if (faults.length > 0) return faults;
    const [offset, piece] = [1021, Uint8Array.of(1, 2, 3, 4, 5, 6, 7)];
    await device.writeBuffer("data", offset, piece);
    bytesOf(words).set(piece, offset);
  }
  return [];
}

const memoryTypes: Check = {
  area: "memory",
  name: "each memory type",
  run: (job) =>
    withScrambler(job, SMALL_WORDS, async (prepared) => {
      const faults: string[] = [];
      let tried = 0;
      for (const { index, flags } of prepared.description.memoryTypes) {
        try {
          const found = await roundTrip(prepared, SMALL_WORDS, { type: index });
          faults.push(
            ...found.map((fault) => `type ${index} (${memoryFlagNames(flags).join(", ")}): ${fault}`),
          );
          tried++;
        } catch (error) {
          // Some types hold only images.
          if (!(error instanceof DeviceError && error.kind === "request")) throw error;
        }
      }
      if (tried === 0) faults.push("no memory type took a buffer");
      return faults.length > 0
        ? failIfAny(faults)
        : { status: "passed", details: [`${formatPlural(tried, "type")} can hold buffers`] };
    }),
};

const largeTransfer: Check = {
  area: "memory",
  name: "20 MiB to the device and back",
  run: (job) =>
    withScrambler(job, LARGE_WORDS, async (prepared) =>
      failIfAny(await roundTrip(prepared, LARGE_WORDS, { usage: "device" })),
    ),
};

const copies: Check = {
  area: "memory",
  name: "copies, fills and defragmenting",
  async run(job) {
    const { devices } = job.engine;
    const device = job.device(devices.homeChoice);
    const names = ["freed", "source", "copy", "filled"];
    const [words, word] = [pattern(SMALL_WORDS, 7), 0x5c0a1a];
    try {
      for (const name of names) {
        const bytes = bytesOf(name === "source" ? words : pattern(SMALL_WORDS, 8));
        await device.createBuffer({ name, byteLength: bytes.length, bytes });
      }
      await device.submit([
        { kind: "copy", from: "source", to: "copy" },
        { kind: "fill", buffer: "filled", word },
      ]);
      const faults = [
        ...(await compare(device, "copy", words, "after a copy")),
        ...(await compare(device, "filled", new Uint32Array(SMALL_WORDS).fill(word), "after a fill")),
      ];
      for (const name of ["freed", "filled", "copy"]) await device.destroyBuffer(name);
      await device.defragment({ mode: "full" });
      return failIfAny([...faults, ...(await compare(device, "source", words, "after defragmenting"))]);
    } finally {
      await devices.destroyBuffers(devices.homeChoice, names);
    }
  },
};

export const TRANSFER_CHECKS: readonly Check[] = [memoryTypes, largeTransfer, copies];

// Vulkan does not say which invocations share a subgroup, so this check finds that out first, and uses no CPU run.
import type { SubgroupFeature } from "../../compiler/base/target.ts";
import { execute } from "../engine/run/execute.ts";
import { errorsOf, failIfAny, withSample, type Check, type Finding } from "./check.ts";
import { sample, WORKGROUP } from "./kernels.ts";

const NEEDED: readonly SubgroupFeature[] = ["basic", "vote", "ballot", "shuffle", "arithmetic"];

/** The words that subgroups.wat writes for each invocation. */
const FIELDS = ["leader", "lane", "size", "reduce", "scan", "shuffle", "ballot", "any"] as const;

type Field = (typeof FIELDS)[number];

type Lane = Readonly<Record<Field | "id" | "input", number>>;

function expectedOf({ lane }: Lane, peers: readonly Lane[]): Partial<Record<Field, number>> {
  const fold = (combine: (total: number, peer: Lane) => number): number => peers.reduce(combine, 0) >>> 0;
  return {
    reduce: fold((sum, { input }) => sum + input),
    scan: fold((bits, peer) => (peer.lane < lane ? bits ^ peer.input : bits)),
    shuffle: peers.find((peer) => peer.lane === (lane ^ 1))?.input,
    ballot: fold((bits, peer) => (peer.lane < 32 ? bits | ((peer.input & 1) << peer.lane) : bits)),
    any: Number(peers.some(({ input }) => (input & 31) === 0)),
  };
}

/** `size` is what the device says of its subgroups. With `mayBeShort`, Scoria already warns that it can be untrue. */
export function judgeSubgroups(
  inputs: Uint32Array,
  words: Uint32Array,
  size: number,
  mayBeShort: boolean = false,
): Finding {
  const lanes = Array.from(inputs, (input, id) => {
    const fields = FIELDS.map((field, index) => [field, words[id * FIELDS.length + index]]);
    return { id, input, ...Object.fromEntries(fields) } as Lane;
  });
  const faults = new Map<string, string>();
  for (const lane of lanes) {
    const peers = lanes.filter(({ leader }) => leader === lane.leader);
    if (peers.length !== Math.min(size, WORKGROUP) || lane.size !== size) {
      const seen = `one ran with ${peers.length}, and its shader was told ${lane.size}`;
      faults.set("size", `the device says that subgroups have ${size} lanes, but ${seen}`);
    }
    for (const [field, expected] of Object.entries(expectedOf(lane, peers))) {
      const actual = lane[field as Field];
      if (expected !== undefined && actual !== expected)
        faults.set(field, `${field} gave ${actual} in invocation ${lane.id}, and should give ${expected}`);
    }
  }
  if (mayBeShort && faults.size === 1 && faults.has("size"))
    return { status: "warning", details: [...faults.values()] };
  if (faults.size > 0 || lanes.every(({ id, lane, leader }) => id === leader + lane))
    return failIfAny([...faults.values()]);
  const details = [
    "subgroups are not made of consecutive invocations, so Verify will differ on kernels that use them",
  ];
  return { status: "warning", details };
}

export const SUBGROUP_CHECK: Check = {
  area: "subgroups",
  name: "size, votes, shuffles and sums",
  obstacle({ target }) {
    const missing = NEEDED.filter((feature) => !target.subgroup.includes(feature));
    return missing.length > 0 ? `the device lacks ${missing.join(", ")}` : undefined;
  },
  run(job) {
    const threads = 4 * WORKGROUP;
    const { step, buffers } = sample("subgroups", "subgroups", {
      threads: [threads],
      args: [{ each: "in" }, "out"],
    });
    const out = { type: "u32", length: threads * FIELDS.length } as const;
    return withSample(job, { step, buffers: { ...buffers, out } }, async (prepared) => {
      const errors = errorsOf(await execute(prepared));
      if (errors.length > 0) return failIfAny(errors);
      const read = async (name: string): Promise<Uint32Array> =>
        new Uint32Array((await prepared.device.readBuffer(name)).buffer);
      return judgeSubgroups(
        await read("in"),
        await read("out"),
        prepared.description.subgroup.size,
        prepared.target.hasShortSubgroups,
      );
    });
  },
};

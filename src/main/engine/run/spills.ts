import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type { PreparedExperiment } from "./prepared-experiment.ts";

/** The experiment's buffers that are in the host's memory because the device's was full. */
export async function findSpilled({
  description,
  device,
  buffers,
  held,
}: PreparedExperiment): Promise<string[]> {
  if (description.memoryHeaps.every(({ deviceLocal }) => deviceLocal)) return [];
  const spilled = new Set(
    (await device.listBuffers()).flatMap(({ name, isSpilled }) => (isSpilled ? name : [])),
  );
  return [...buffers.keys()].filter((name) => spilled.has(held(name)));
}

export function warnOfSpill({ open, description }: PreparedExperiment, name: string): Diagnostic {
  // An integrated GPU's own heap is a part of the same memory.
  const effect = description.type === "discrete" ? "reach it many times" : "may reach it";
  return {
    ...open.placeOf(["buffers", name]),
    severity: "warning",
    message: `buffer "${name}" did not fit in the device's memory and is in the host's, where kernels ${effect} more slowly`,
    help: "make the buffers smaller, or close other programs that use the device",
  };
}

import { query } from "./ffi.ts";
import type { AllocationRequest } from "./memory/allocator.ts";

export type Requirements = Pick<AllocationRequest, "size" | "alignment" | "typeBits" | "dedication">;

/** What a buffer or an image asks of its memory. `ask` fills a `VkMemoryRequirements2`. */
export function readRequirements(ask: (output: bigint) => unknown): Requirements {
  const plain = { size: 0, alignment: 1, typeBits: 0 };
  const dedicated = query("VkMemoryDedicatedRequirements", (next) => {
    const { memoryRequirements } = query("VkMemoryRequirements2", ask, next);
    plain.size = Number(memoryRequirements.size);
    plain.alignment = Number(memoryRequirements.alignment);
    plain.typeBits = memoryRequirements.memoryTypeBits;
  });
  if (dedicated.requiresDedicatedAllocation) return { ...plain, dedication: "required" };
  return dedicated.prefersDedicatedAllocation ? { ...plain, dedication: "preferred" } : plain;
}

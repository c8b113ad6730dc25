import {
  MEMORY_FLAG_BITS,
  memoryFlagNames,
  type MemoryFlag,
  type MemoryType,
  type MemoryUsage,
  type Placement,
} from "../../protocol/memory.ts";

type Wish = readonly [flag: MemoryFlag, wanted: boolean];

interface UsageRule {
  readonly purpose: string;
  readonly required: readonly MemoryFlag[];
  /** In order of priority: each outweighs all that follow it. */
  readonly wishes: readonly Wish[];
}

const USAGE_RULES: Readonly<Record<MemoryUsage, UsageRule>> = {
  // Mapping pays only where reads are cached. Elsewhere the mappable part of a GPU's memory is scarce.
  auto: {
    purpose: "kernels and the host together",
    required: [],
    wishes: [
      ["device-local", true],
      ["host-cached", true],
      ["host-visible", false],
      ["host-coherent", true],
    ],
  },
  device: {
    purpose: "kernels alone",
    required: [],
    wishes: [
      ["device-local", true],
      ["host-visible", false],
      ["host-cached", false],
    ],
  },
  upload: {
    purpose: "writing from the host",
    required: ["host-visible"],
    wishes: [
      ["device-local", false],
      ["host-coherent", true],
      ["host-cached", false],
    ],
  },
  // Reading uncached memory can be a hundred times slower, so cached matters more than coherent.
  readback: {
    purpose: "reading by the host",
    required: ["host-visible"],
    wishes: [
      ["host-cached", true],
      ["device-local", false],
      ["host-coherent", true],
    ],
  },
};

/** Lazily allocated, protected and vendors' types need features or resources that Scoria does not use. */
const KNOWN_BITS = Object.values(MEMORY_FLAG_BITS).reduce<number>((all, bit) => all | bit, 0);

export function hasFlag({ flags }: MemoryType, flag: MemoryFlag): boolean {
  return (flags & MEMORY_FLAG_BITS[flag]) !== 0;
}

function requiredFlags({ usage = "auto", required = [] }: Placement): MemoryFlag[] {
  return [...new Set([...USAGE_RULES[usage].required, ...required])];
}

function allows(type: MemoryType, placement: Placement, typeBits: number): boolean {
  return (
    ((typeBits & (placement.typeMask ?? -1)) >>> type.index) % 2 === 1 &&
    (placement.type ?? type.index) === type.index &&
    (type.flags & ~KNOWN_BITS) === 0 &&
    requiredFlags(placement).every((flag) => hasFlag(type, flag))
  );
}

function cost(type: MemoryType, { usage = "auto", preferred = [], unwanted = [] }: Placement): number {
  const misses =
    preferred.filter((flag) => !hasFlag(type, flag)).length +
    unwanted.filter((flag) => hasFlag(type, flag)).length;
  return USAGE_RULES[usage].wishes.reduce(
    (total, [flag, wanted]) => total * 2 + Number(hasFlag(type, flag) !== wanted),
    misses,
  );
}

export function needsFlush(type: MemoryType): boolean {
  return hasFlag(type, "host-visible") && !hasFlag(type, "host-coherent");
}

/**
 * The types in `typeBits` that `placement` allows, best first. A failed allocation tries the next. `shunsManaged` puts
 * last the types that need flushing, unless the placement has wishes of its own.
 */
export function rankMemoryTypes(
  types: readonly MemoryType[],
  placement: Placement,
  typeBits: number,
  shunsManaged: boolean = false,
): MemoryType[] {
  const isShunned = (type: MemoryType): number =>
    Number(shunsManaged && !placement.preferred?.length && !placement.unwanted?.length && needsFlush(type));
  return types
    .filter((type) => allows(type, placement, typeBits))
    .sort((a, b) => isShunned(a) - isShunned(b) || cost(a, placement) - cost(b, placement));
}

export function nameType(type: MemoryType): string {
  return `type ${type.index} (${memoryFlagNames(type.flags).join(", ") || "no flags"})`;
}

/** One sentence on why `chosen` was taken from `ranked`. */
export function explainChoice(
  chosen: MemoryType,
  ranked: readonly MemoryType[],
  placement: Placement,
): string {
  const subject = `Memory ${nameType(chosen)}`;
  if (placement.type !== undefined) return `${subject} was asked for by its index.`;
  const { purpose } = USAGE_RULES[placement.usage ?? "auto"];
  const full = ranked.slice(0, ranked.indexOf(chosen)).map(({ index }) => `type ${index}`);
  if (full.length > 0)
    return `${subject} is the best left for ${purpose}: there was no room in ${full.join(" or ")}.`;
  if (ranked.length === 1) return `${subject} is the only type that can hold it.`;
  const byFlags = placement.preferred?.length || placement.unwanted?.length;
  return `${subject} is the best of ${ranked.length} for ${byFlags ? "the flags asked for" : purpose}.`;
}

/** What `placement` insists on, for the message when no type has it. */
export function describeDemands(placement: Placement): string {
  const demands: string[] = requiredFlags(placement);
  if (placement.type !== undefined) demands.push(`of type ${placement.type}`);
  if (placement.typeMask !== undefined) demands.push(`in the type mask ${placement.typeMask}`);
  return demands.join(" and ") || "usable for buffers";
}

/**
 * The lattice of the provenance analysis: how a value depends on the regions' base addresses. A set of places is a
 * bit mask: bit 0 is own memory, and bit n + 1 is region n.
 */
export type Lineage =
  | { readonly kind: "number" }
  /** Each region's address times its weight, plus a number. So the difference of two pointers to one buffer is a number. */
  | { readonly kind: "sum"; readonly weights: readonly number[] }
  /** A pointer to one of these places, plus a number. */
  | { readonly kind: "one-of"; readonly places: bigint }
  /** Made from pointers to these places in some other way. It can only lead to them, or to own memory. */
  | { readonly kind: "mixed"; readonly places: bigint };

export const NUMBER: Lineage = { kind: "number" };
export const OWN = 1n;

export function placeOfRegion(index: number): bigint {
  return 2n << BigInt(index);
}

function isPointer(lineage: Lineage): boolean {
  if (lineage.kind !== "sum") return lineage.kind !== "mixed";
  return lineage.weights.filter((weight) => weight !== 0).join() === "1";
}

/** Where the value can lead when it is used as an address. */
export function placesOf(lineage: Lineage): bigint {
  if (lineage.kind !== "sum") return lineage.kind === "number" ? OWN : lineage.places;
  return lineage.weights.reduce(
    (places, weight, index) => (weight === 0 ? places : places | placeOfRegion(index)),
    isPointer(lineage) ? 0n : OWN,
  );
}

export function mix(...lineages: readonly Lineage[]): Lineage {
  const places = lineages.reduce((all, lineage) => all | placesOf(lineage), OWN);
  return places === OWN ? NUMBER : { kind: "mixed", places };
}

/**
 * The lattice's join. It returns `a` itself when that already covers `b`, so callers can detect change by identity.
 */
export function join(a: Lineage | undefined, b: Lineage | undefined): Lineage | undefined {
  if (!a || !b || a === b) return a ?? b;
  if (a.kind === "sum" && b.kind === "sum" && a.weights.every((weight, index) => weight === b.weights[index]))
    return a;
  const joined =
    isPointer(a) && isPointer(b) ? { kind: "one-of" as const, places: placesOf(a) | placesOf(b) } : mix(a, b);
  return joined.kind === a.kind && placesOf(joined) === placesOf(a) ? a : joined;
}

/** `a + factor * b`. */
export function addScaled(a: Lineage, b: Lineage, factor: number): Lineage {
  if (b === NUMBER) return a;
  if (a === NUMBER && factor === 1) return b;
  if (b.kind !== "sum" || (a.kind !== "sum" && a !== NUMBER)) return mix(a, b);
  const weights = b.weights.map(
    (weight, index) => ((a.kind === "sum" ? a.weights[index]! : 0) + Math.imul(factor, weight)) | 0,
  );
  return weights.some((weight) => weight !== 0) ? { kind: "sum", weights } : NUMBER;
}

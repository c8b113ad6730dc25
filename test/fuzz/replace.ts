import fc from "fast-check";

/** `original`, with one value somewhere inside it replaced: by `replacement`, or by another of its own. */
export function withReplacement(original: object, replacement: fc.Arbitrary<unknown>) {
  const places = [...placesIn(original, [])];
  const place = fc.noBias(fc.constantFrom(...places));
  const value = fc.oneof(
    replacement,
    place.map(({ value }) => value),
    fc.constant(undefined),
  );
  return fc.tuple(place, value).map(([{ path }, value]) => {
    const copy = structuredClone(original);
    path.slice(0, -1).reduce((parent, key) => parent[key], copy)[path.at(-1)] = value;
    return copy;
  });
}

function* placesIn(parent: object, above: string[]): Generator<{ path: string[]; value: unknown }> {
  for (const [key, value] of Object.entries(parent)) {
    const path = [...above, key];
    yield { path, value };
    if (typeof value === "object" && value !== null && !ArrayBuffer.isView(value))
      yield* placesIn(value, path);
  }
}

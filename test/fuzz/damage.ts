import fc from "fast-check";

/** `original` with a few items replaced, inserted or removed. Most edits replace, which keeps sizes valid. */
export function damaged(original: Iterable<number>, item: fc.Arbitrary<number>) {
  const items = [...original];
  const place = fc.noBias(fc.nat(items.length - 1));
  const edit = fc.oneof(
    { weight: 8, arbitrary: fc.tuple(place, fc.constant(1), fc.tuple(item)) },
    { weight: 1, arbitrary: fc.tuple(place, fc.nat(6), fc.array(item, { maxLength: 6 })) },
    { weight: 1, arbitrary: fc.tuple(place, fc.constant(Infinity), fc.constant([])) },
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) =>
      edits.reduce((result, [at, removed, added]) => result.toSpliced(at, removed, ...added), items),
    );
}

import { describe, expect, test } from "vitest";
import type { Cell, SearchTarget } from "../../../src/protocol/inspect.ts";
import { inspectorOf } from "./helpers.ts";

const view = { name: "x", type: "f32" } as const;
const LENGTH = 1000 * 1000;

/** A ramp over several chunks, with a spike, a NaN and an infinity where sampling would miss them. */
function ramp() {
  const values = new Float32Array(LENGTH).map((_, index) => index % 1000);
  [values[300_301], values[700_703], values[999_999]] = [-5000, NaN, Infinity];
  return values;
}

describe("the inspector", () => {
  const values = ramp();
  const changed = ramp().fill(0, 123_457, 123_458);
  const { inspect, reads } = inspectorOf(values, { cpu: changed, pinned: new Float32Array(1) });
  const compared = { ...view, against: "cpu" } as const;

  test("gives a page of rows, cut short at the end", async () => {
    const { bytes } = await inspect({ kind: "rows", view, start: LENGTH - 2, count: 50 });
    expect([...new Float32Array(bytes.buffer)]).toEqual([998, Infinity]);
    expect((await inspect({ kind: "rows", view, start: LENGTH + 9, count: 1 })).bytes).toHaveLength(0);
  });

  test("summarises the finite values, in small reads", async () => {
    const finite = values.filter(Number.isFinite);
    const mean = finite.reduce((sum, value) => sum + value) / finite.length;
    const deviation = Math.sqrt(finite.reduce((sum, value) => sum + (value - mean) ** 2, 0) / finite.length);
    expect((await inspect({ kind: "summary", view })).fields).toEqual([
      {
        finite: {
          min: -5000,
          minIndex: 300_301,
          max: 999,
          maxIndex: 999,
          mean: expect.closeTo(mean, 8),
          deviation: expect.closeTo(deviation, 6),
        },
        nans: 1,
        infinities: 1,
        zeros: 1000,
      },
    ]);
    expect(Math.max(...reads)).toBeLessThanOrEqual(2 ** 20);
  });

  test("tells apart 64-bit integers that round to one double", async () => {
    const big = BigUint64Array.of(2n ** 63n + 2n, 2n ** 63n + 1n, 2n ** 63n + 3n);
    const wide = inspectorOf(big, { cpu: big.with(1, 2n ** 63n) });
    const u64 = { name: "x", type: "u64" } as const;
    expect((await wide.inspect({ kind: "summary", view: u64 })).fields[0]!.finite).toMatchObject({
      min: big[1],
      max: big[2],
    });
    for (const target of [{ kind: "value", text: String(big[1]) }, { kind: "mismatch" }] as const) {
      const { found } = await wide.inspect({
        kind: "search",
        view: { ...u64, against: "cpu" },
        target,
        backwards: false,
      });
      expect(found?.index).toBe(1);
    }
  });

  test("describes differences, in which NaN equals NaN", async () => {
    const [field] = (await inspect({ kind: "summary", view: compared })).fields;
    expect(field).toMatchObject({ zeros: LENGTH - 1, nans: 0, finite: { max: 457, maxIndex: 123_457 } });
    await expect(inspect({ kind: "summary", view: { ...view, against: "pinned" } })).rejects.toThrow(
      "has 4 bytes",
    );
    await expect(inspect({ kind: "summary", view: { ...view, against: "before" } })).rejects.toThrow(
      "does not hold",
    );
  });

  test("counts a histogram", async () => {
    const { counts } = await inspect({ kind: "histogram", view, field: 0, low: 0, high: 1000, bins: 4 });
    expect(counts).toEqual([250_000, 249_999, 249_999, 249_999]);
  });

  test("keeps spikes in a line, and outliers in a scatter plot", async () => {
    const line = await inspect({ kind: "line", view, field: 0, start: 0, count: LENGTH, buckets: 100 });
    expect(line.indices).toHaveLength(200);
    expect(line.indices[line.values.indexOf(-5000)]).toBe(300_301);
    expect(line.nonFinite).toEqual([700_703, 999_999]);
    const range: [number, number] = [-5000, 999];
    const scatter = await inspect({
      kind: "scatter",
      view,
      field: 0,
      x: { ...view, snapshot: "cpu" },
      xField: 0,
      xRange: range,
      yRange: range,
    });
    expect(scatter.indices.length).toBeLessThan(100);
    expect(scatter.indices).toEqual(expect.arrayContaining([123_457, 300_301]));
  });

  test("samples tiles, and on a thorough look shows lone NaNs and differences", async () => {
    const tile = {
      kind: "tile",
      view,
      start: 0,
      width: 1000,
      height: 1000,
      level: 2,
      column: 0,
      row: 0,
      fields: [0],
      thorough: false,
    } as const;
    const sample = async (changes: object, x: number, y: number) => {
      const { planes, width } = await inspect({ ...tile, fields: [0], ...changes });
      return planes[0]![y * width + x];
    };
    expect(await sample({}, 175, 175)).toBe(700);
    expect(await sample({ thorough: true }, 175, 175)).toBeNaN();
    expect(await sample({ thorough: true, view: compared }, 114, 30)).toBe(457);
    expect(await sample({ level: 0, column: 3, row: 3 }, 231, 231)).toBe(Infinity);
    expect(await sample({ level: 12, width: LENGTH, height: 1 }, 3, 0)).toBe((3 * 4096) % 1000);
  });

  test.each<[SearchTarget, number | undefined, boolean, number | undefined]>([
    [{ kind: "nan" }, undefined, false, 700_703],
    [{ kind: "nan" }, 700_703, false, 700_703],
    [{ kind: "infinity" }, 5, true, 999_999],
    [{ kind: "mismatch" }, 500_000, false, 123_457],
    [{ kind: "value", text: "7" }, 7, false, 1007],
    [{ kind: "value", text: "7" }, undefined, true, 999_007],
    [{ kind: "value", text: "< 0" }, 900_000, true, 300_301],
    [{ kind: "value", text: "== 1e39" }, undefined, false, undefined],
  ])("finds %j from %s", async (target, index, backwards, expected) => {
    const from = index === undefined ? undefined : { index, field: 0 };
    expect((await inspect({ kind: "search", view: compared, target, from, backwards })).found?.index).toBe(
      expected,
    );
  });

  test("searches and edits the fields of a struct", async () => {
    const pairs = Float32Array.of(0.1, 0.1, 2, 0.1);
    const small = inspectorOf(pairs);
    const struct = { name: "x", type: { struct: "float a, b;" } };
    const next = async (from?: Cell) =>
      (
        await small.inspect({
          kind: "search",
          view: struct,
          target: { kind: "value", text: "0.1" },
          from,
          backwards: false,
        })
      ).found;
    expect([await next({ index: 0, field: 0 }), await next({ index: 0, field: 1 })]).toEqual([
      { index: 0, field: 1 },
      { index: 1, field: 1 },
    ]);
    await small.inspect({ kind: "edit", view: struct, index: 1, field: 1, text: "-4" });
    await expect(
      small.inspect({ kind: "edit", view: struct, index: 1, field: 0, text: "1e40" }),
    ).rejects.toThrow("does not fit");
    expect([...pairs.subarray(2)]).toEqual([2, -4]);
  });

  test("ends a query when a newer one takes its channel, and refuses one that asks too much", async () => {
    const older = inspect({ kind: "summary", view, channel: "a" });
    const newer = inspect({ kind: "rows", view, start: 0, count: 1, channel: "a" });
    await expect(older).rejects.toThrow("a newer query replaced this one");
    expect((await newer).bytes).toHaveLength(4);
    await expect(inspect({ kind: "rows", view, start: 0, count: LENGTH })).rejects.toThrow(
      'malformed at "count"',
    );
  });
});

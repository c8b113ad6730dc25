import { expect, test } from "vitest";
import { formatBytes, formatCount, formatDuration, formatRate } from "../../src/protocol/format.ts";

test("figures have three digits and a unit, and round up into the next unit", () => {
  expect([0, 12, 1840000, 1800000, 999600, 4.2e12].map(formatDuration)).toEqual([
    "0 ns",
    "12 ns",
    "1.84 ms",
    "1.80 ms",
    "1.00 ms",
    "4,200 s",
  ]);
  expect([1023, 4 << 20, 1536].map(formatBytes)).toEqual(["1,023 B", "4 MiB", "1.50 KiB"]);
  expect(formatRate(9.1e9, "B")).toBe("9.10 GB/s");
  expect(formatRate(5e8, "threads")).toBe("500 M threads/s");
  expect(formatRate(Infinity, "B")).toBe("–");
});

test("counts are grouped as the locale groups them", () => {
  const counts = [0, 999, 1000, -1000, -999_999, 2 ** 53, 2n ** 64n, 1e21, 1234.5678, NaN, -Infinity];
  expect(counts.map(formatCount)).toEqual(counts.map((count) => count.toLocaleString("en-US")));
});

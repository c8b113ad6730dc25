import { expect, it } from "vitest";
import { RecentCache } from "../../src/common/recent-cache.ts";

function filled(sizes: Record<string, number>) {
  const disposed: string[] = [];
  const cache = new RecentCache<string>((value) => disposed.push(value));
  for (const [key, bytes] of Object.entries(sizes)) cache.set(key, key, bytes);
  return { cache, disposed };
}

it("evicts only when it is trimmed, and the least recently used first", () => {
  const { cache, disposed } = filled({ a: 0, b: 0, c: 0, d: 0 });
  expect([cache.find("a"), cache.get("b", () => "new"), cache.get("e", () => "e")]).toEqual(["a", "b", "e"]);
  expect(disposed).toEqual([]);
  cache.trim(2);
  expect(disposed).toEqual(["c", "d", "a"]);
  cache.trim(0);
  expect([cache.size, cache.find("e")]).toEqual([0, undefined]);
});

it("keeps within a number of bytes, except for a newest value that is larger", () => {
  const { cache, disposed } = filled({ a: 4, b: 4, c: 4 });
  cache.set("c", "smaller c", 1);
  cache.trim(Infinity, 5);
  expect(disposed).toEqual(["c", "a"]);
  cache.set("large", "large", 100);
  cache.trim(Infinity, 5);
  expect([cache.size, cache.find("large")]).toEqual([1, "large"]);
});

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, vi } from "vitest";

/** Uniform numbers from 0 up to 1, by a linear congruential generator. */
export function seededRandom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export const FIXTURES = fileURLToPath(new URL("../../fixtures/profile/", import.meta.url));

/** Enough for a verdict on a large difference, and no longer. */
export const QUICK = { minSamples: 10, minSeconds: 0, maxSeconds: 0.3, precision: 1 };

/** A folder for the file's tests, which is also where history goes. */
export function useStateFolder() {
  const folder = mkdtempSync(join(tmpdir(), "scoria-profile-"));
  vi.stubEnv("SCORIA_STATE", folder);
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

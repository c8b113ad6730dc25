/** Uniform numbers from 0 up to 1, by a linear congruential generator. */
export function seededRandom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

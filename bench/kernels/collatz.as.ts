// A pure function, mapped over a buffer. Below 100,000 no value passes 32 bits.
export function collatz(n: u32): u32 {
  let steps: u32 = 0;
  for (; n > 1; steps++) n = n & 1 ? 3 * n + 1 : n >> 1;
  return steps;
}

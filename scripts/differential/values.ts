import type { Random } from "./random.ts";

export type NumberType = "i32" | "i64" | "f32" | "f64" | "v128";

function integerBits(random: Random, width: number): bigint {
  const noise = (BigInt(random.word()) << 32n) | BigInt(random.word());
  const power = (): bigint => 1n << BigInt(random.below(width));
  const value = random.weighted([
    [3, () => noise],
    [3, () => noise & (power() - 1n)],
    [2, () => BigInt(random.below(5))],
    [1, () => (1n << BigInt(width - 1)) - BigInt(random.below(2))],
    [2, () => power() + BigInt(random.between(-1, 1))],
    // Runs of ones and sparse bits provoke carries and rounding ties.
    [2, () => power() - power() + power()],
    [1, () => noise & -power()],
  ]);
  return BigInt.asUintN(width, random.chance(0.25) ? -value : value);
}

function floatBits(random: Random, width: number): bigint {
  const fractionBits = width === 32 ? 23 : 52;
  const top = width === 32 ? 255 : 2047;
  const bias = top >> 1;
  const exponent = random.weighted([
    [4, () => bias + random.between(-3, 3)],
    [3, () => bias + random.between(-fractionBits - 3, fractionBits + 3)],
    [
      1,
      () =>
        bias +
        random.pick([30, 31, 32, 62, 63, 64, 127, -126, -127].concat(width === 32 ? [] : [128, -149, -150])),
    ],
    [2, () => random.below(3)],
    [1, () => top - random.below(3)],
    [2, () => random.below(top)],
  ]);
  const fraction = random.chance(0.15) ? 0n : integerBits(random, fractionBits);
  return (
    (BigInt(random.below(2)) << BigInt(width - 1)) | (BigInt(exponent) << BigInt(fractionBits)) | fraction
  );
}

/** The bits of a value, drawn so that edge cases are common. */
export function randomBits(random: Random, type: NumberType): bigint {
  if (type !== "v128") return (type[0] === "f" ? floatBits : integerBits)(random, Number(type.slice(1)));
  const width = random.pick([8, 16, 32, 32, 64, 64]);
  const draw = width >= 32 && random.chance(0.6) ? floatBits : integerBits;
  return random
    .list(128 / width, () => draw(random, width))
    .reduce((bits, lane) => (bits << BigInt(width)) | lane);
}

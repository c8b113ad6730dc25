import type { SpirvInstruction } from "./parse.ts";

const FRACTION_BITS: Readonly<Record<number, number>> = { 16: 10, 32: 23, 64: 52 };

export function wordsOfType(type: SpirvInstruction | undefined): number {
  return type?.operands[0] === 64 ? 2 : 1;
}

/** A number whose type is the declaration `type`, as the SPIR-V assembler reads it. */
export function formatLiteral(words: Uint32Array, type: SpirvInstruction | undefined): string {
  const bits = BigInt(words[0] ?? 0) | (BigInt(words[1] ?? 0) << 32n);
  const [width = 0, signed] = type?.operands ?? [];
  if (type?.name === "OpTypeFloat" && width in FRACTION_BITS) return formatFloat(bits, width);
  return String(type?.name === "OpTypeInt" && signed && width <= 64 ? BigInt.asIntN(width, bits) : bits);
}

function formatFloat(bits: bigint, width: number): string {
  const fractionBits = FRACTION_BITS[width]!;
  const exponentBits = width - 1 - fractionBits;
  const bias = 2 ** (exponentBits - 1) - 1;
  const sign = BigInt.asIntN(width, bits) < 0n ? "-" : "";
  const exponent = Number(BigInt.asUintN(exponentBits, bits >> BigInt(fractionBits)));
  const fraction = Number(BigInt.asUintN(fractionBits, bits)) / 2 ** fractionBits;
  // Infinities and NaNs have no decimal form. They are written as if the exponent had no special meaning.
  if (exponent > 2 * bias) return `${sign}0x${(1 + fraction).toString(16)}p+${bias + 1}`;
  const value = exponent === 0 ? fraction * 2 ** (1 - bias) : (1 + fraction) * 2 ** (exponent - bias);
  for (let digits = 1; width === 32 && digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return sign + short;
  }
  return sign + value;
}

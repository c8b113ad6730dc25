/** A number as Rust's `{}` shows it. A float gets the fewest digits that read back as itself, and no exponent. */
export function formatAsRust(value: number | bigint, isSingle: boolean): string {
  if (typeof value === "bigint" || Number.isNaN(value)) return String(value);
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  if (value === 0 || !Number.isFinite(value)) return sign + (value === 0 ? "0" : "inf");
  const { digits, power } = shortestDigits(Math.abs(value), isSingle);
  if (power >= 0) return sign + digits + "0".repeat(power);
  const whole = digits.padStart(1 - power, "0");
  return `${sign}${whole.slice(0, power)}.${whole.slice(power)}`;
}

/** The value is about digits × 10^power. */
function shortestDigits(value: number, isSingle: boolean): { digits: string; power: number } {
  for (let places = 0; ; places++) {
    const [mantissa, exponent] = value.toExponential(places).split("e") as [string, string];
    const [nearest, power] = [BigInt(mantissa.replace(".", "")), Number(exponent) - places];
    // A power of two has more room above it than below, so the next digits up may do where the nearest do not.
    for (const digits of [nearest, nearest + 1n]) {
      const read = Number(`${digits}e${power}`);
      if ((isSingle ? Math.fround(read) : read) === value) return { digits: String(digits), power };
    }
  }
}

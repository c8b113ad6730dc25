const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}([,_ ]\d{3})+$/;

function parseFactor(text: string, whole: boolean): number {
  const [base = "", exponent, ...extra] = text.split("^").map((part) => part.trim());
  if (exponent !== undefined) {
    const signed = parseFactor(base, whole);
    return extra.length > 0 ? NaN : Math.sign(signed) * Math.abs(signed) ** parseFactor(exponent, whole);
  }
  // Where fractions are allowed, "1,500" could be either 1500 or 1.5.
  if (whole && GROUPED.test(base)) return Number(base.replace(/[,_ ]/g, ""));
  return DECIMAL.test(base) || /^0x[\da-f]+$/i.test(base) ? Number(base) : NaN;
}

/** Reads 2.5, 1e6, 0x100, 2^20 or 1024*1024; for a whole number, 1,048,576 too. */
export function parseNumber(text: string, whole: boolean = false): number | undefined {
  const value = text.split("*").reduce((product, factor) => product * parseFactor(factor, whole), 1);
  return Number.isFinite(value) ? value : undefined;
}

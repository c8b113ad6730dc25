/** Three significant figures, with trailing zeros kept so that columns line up: 1.80, 18.0, 180. */
function threeFigures(value: number): string {
  const size = Math.abs(Number(value.toPrecision(3)));
  if (size === 0) return "0";
  return size >= 1000 ? formatCount(Math.round(value)) : value.toPrecision(3);
}

function scaled(value: number, base: number, units: readonly string[]): string {
  if (!Number.isFinite(value)) return "–";
  let index = 0;
  while (index < units.length - 1 && Math.abs(value) >= base - 0.5) {
    value /= base;
    index++;
  }
  const isWhole = Number.isInteger(value) && (index === 0 || base === 1024);
  return `${isWhole ? formatCount(value) : threeFigures(value)} ${units[index]}`;
}

/** 1,048,576 */
export function formatCount(count: number | bigint): string {
  // The first use of a locale takes a fifth as long as Node's whole start.
  const digits = String(count);
  return /^-?\d+$/.test(digits) ? digits.replace(/\B(?=(\d{3})+$)/g, ",") : count.toLocaleString("en-US");
}

/** "1 step", "1,024 steps" */
export function formatPlural(count: number, singular: string, plural: string = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** "1.84 ms" */
export function formatDuration(nanoseconds: number): string {
  return scaled(nanoseconds, 1000, ["ns", "µs", "ms", "s"]);
}

/** "4 MiB", "1.50 GiB" */
export function formatBytes(bytes: number): string {
  return scaled(bytes, 1024, ["B", "KiB", "MiB", "GiB", "TiB"]);
}

/** `formatRate(9.1e9, "B")` is "9.10 GB/s", and `formatRate(5e8, "elements")` is "500 M elements/s". */
export function formatRate(perSecond: number, unit: string): string {
  const gap = /^[a-z]{3}/.test(unit) ? " " : "";
  const units = ["k", "M", "G", "T", "P"].map((prefix) => `${prefix}${gap}${unit}/s`);
  return scaled(perSecond, 1000, [`${unit}/s`, ...units]);
}

/** `formatPercent(0.123)` is "12.3%". */
export function formatPercent(fraction: number): string {
  return Number.isFinite(fraction) ? `${(fraction * 100).toFixed(1)}%` : "–";
}

/** "1.15×" */
export function formatRatio(ratio: number): string {
  return Number.isFinite(ratio) ? `${threeFigures(ratio)}×` : "–";
}

/** A buffer's shape as the window and images give it, width first: `[200, 320]` is "320×200". */
export function formatExtent(shape: readonly number[]): string {
  return formatShape(shape.toReversed());
}

/** "1024×1024" */
export function formatShape(sizes: readonly number[]): string {
  return sizes.length === 1 ? formatCount(sizes[0] ?? 0) : sizes.join("×");
}

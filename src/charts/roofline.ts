import { formatPercent, formatRate } from "../protocol/format.ts";
import type { Peaks, StepProfile } from "../protocol/profile.ts";
import { line, logarithmicAxis, type Palette, type PointChart, pointChart, type Series } from "./parts.ts";

/** A step's position on the roofline chart. A step with no float arithmetic is placed by its integer operations. */
export interface Placing {
  readonly unit: "FLOP" | "OP";
  /** Arithmetic intensity, in operations per byte. */
  readonly intensity: number;
  readonly rate: number;
  readonly peak: number;
  readonly bound: "bandwidth" | "arithmetic";
  /** The step's rate as a fraction of the device's peak at this intensity. */
  readonly share: number;
}

export function placeOnRoofline({ work, medianNs }: StepProfile, peaks: Peaks): Placing | undefined {
  if (!work) return undefined;
  const float = work.floatOperations > 0;
  const operations = float ? work.floatOperations : work.integerOperations;
  const intensity = operations / (work.bytesRead + work.bytesWritten);
  if (!(intensity > 0 && intensity < Infinity)) return undefined;
  const peak = float ? peaks.flopsPerSecond : peaks.integerOperationsPerSecond;
  const rate = (operations / medianNs) * 1e9;
  const roof = Math.min(peak, intensity * peaks.bytesPerSecond);
  const bound = roof < peak ? "bandwidth" : "arithmetic";
  return { unit: float ? "FLOP" : "OP", intensity, rate, peak, bound, share: rate / roof };
}

export function describePlacing({ unit, intensity, share, bound }: Placing): string {
  const cause = share > 1 && bound === "bandwidth" ? " (caches can serve more)" : "";
  return `${Number(intensity.toPrecision(3))} ${unit}/B, at ${formatPercent(share)} of the ${bound} roof${cause}`;
}

/** Plots each step's rate against its arithmetic intensity. Returns `undefined` if no step can be placed. */
export function rooflineChart(
  steps: readonly StepProfile[],
  peaks: Peaks,
  palette: Palette,
): PointChart | undefined {
  const placed = steps.flatMap((step, index) => {
    const placing = placeOnRoofline(step, peaks);
    return placing ? [{ ...placing, label: step.label, index }] : [];
  });
  if (placed.length === 0) return undefined;

  const roofs = [...new Map(placed.map(({ unit, peak }) => [unit, peak]))];
  const ridges = roofs.map(([, peak]) => peak / peaks.bytesPerSecond);
  const intensities = [...ridges, ...placed.map(({ intensity }) => intensity)];
  const unit = roofs.length === 1 ? roofs[0]![0] : "OP";
  const x = logarithmicAxis(
    `${unit}s per byte`,
    String,
    intensities.flatMap((value) => [value / 5, value * 5]),
  );
  const [left, right] = [Number(x.min), Number(x.max)];

  const roofLines = roofs.map(([unit, peak], index): Series => {
    const label = `roof: ${formatRate(peaks.bytesPerSecond, "B")}, ${formatRate(peak, unit)}`;
    const corners = [
      { x: left, y: left * peaks.bytesPerSecond },
      { x: ridges[index]!, y: peak, tip: [`${unit === "FLOP" ? "float" : "integer"} ${label}`] },
      { x: right, y: peak },
    ];
    const shade = {
      fill: index === 0 && "start",
      backgroundColor: palette.series(7, 0.1),
      order: 1,
    } as const;
    return line(corners, palette.color("text-muted"), {
      ...shade,
      label,
      borderDash: index > 0 ? [4, 3] : [],
    });
  });
  const dots = placed.map((step) => {
    const tip = [`${step.label}: ${formatRate(step.rate, step.unit)}`, describePlacing(step)];
    const style = { label: step.label, pointRadius: 4.5, pointHoverRadius: 6 };
    return line([{ x: step.intensity, y: step.rate, tip }], palette.series(step.index), style);
  });
  const rates = [
    left * peaks.bytesPerSecond,
    ...placed.flatMap(({ rate, peak }) => [rate / 1.5, rate * 1.5, peak * 1.5]),
  ];
  return pointChart(
    [...dots, ...roofLines],
    x,
    logarithmicAxis("rate", (rate) => formatRate(rate, unit), rates),
  );
}

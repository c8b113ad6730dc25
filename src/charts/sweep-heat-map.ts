import type { Chart } from "chart.js";
import type { Sweep, SweepPoint } from "../protocol/profile.ts";
import { labelAxis, line, pointChart, type Axis, type Palette, type PointChart } from "./parts.ts";
import { METRICS, readingOf, tipOf, type Metric } from "./sweep-lines.ts";

interface Cell {
  readonly x: number;
  readonly y: number;
  readonly point: SweepPoint;
  readonly value?: number;
}

/**
 * A heat map of a sweep, in which a stronger colour is faster. With more than two dimensions, a cell shows
 * its fastest variant.
 */
export function sweepHeatMap(
  { dimensions, points }: Sweep,
  [across, up]: readonly [number, number],
  metric: Metric,
  palette: Palette,
): PointChart {
  const speedOf = ({ value }: Cell): number =>
    value === undefined ? -Infinity : Math.log(value) * (metric === "time" ? -1 : 1);
  const best = new Map<string, Cell>();
  for (const point of points) {
    const cell = { x: point.at[across]!, y: point.at[up]!, point, value: readingOf(point, metric)?.value };
    const rival = best.get(`${cell.x} ${cell.y}`);
    if (!rival || speedOf(cell) > speedOf(rival)) best.set(`${cell.x} ${cell.y}`, cell);
  }
  const cells = [...best.values()];
  const speeds = cells.map(speedOf).filter(Number.isFinite);
  const [slowest, fastest] = [Math.min(...speeds), Math.max(...speeds)];
  // The scale covers at least a factor of two, so that noise alone cannot look like a pattern.
  const strengthOf = (cell: Cell): number =>
    1 - (fastest - speedOf(cell)) / Math.max(fastest - slowest, Math.LN2);

  function draw({ ctx: context, scales: { x, y } }: Chart): void {
    const width = x!.getPixelForValue(1) - x!.getPixelForValue(0);
    const height = y!.getPixelForValue(0) - y!.getPixelForValue(1);
    context.save();
    context.font = `11px ${palette.color("font-sans")}`;
    context.textAlign = "center";
    context.textBaseline = "middle";
    for (const cell of cells) {
      const [centreX, centreY] = [x!.getPixelForValue(cell.x), y!.getPixelForValue(cell.y)];
      const measured = cell.value !== undefined;
      context.fillStyle = measured ? palette.series(0, 0.1 + 0.5 * strengthOf(cell)) : palette.series(7, 0.1);
      context.beginPath();
      context.roundRect(centreX - width / 2 + 1, centreY - height / 2 + 1, width - 2, height - 2, 3);
      context.fill();
      const text = measured ? METRICS[metric].format(cell.value) : cell.point.status;
      context.fillStyle = palette.color(
        measured ? "text" : cell.point.status === "wrong" ? "error" : "text-muted",
      );
      if (height >= 14 && context.measureText(text).width < width - 6)
        context.fillText(text, centreX, centreY);
    }
    context.restore();
  }

  const axis = (index: number): Axis => ({
    ...labelAxis(dimensions[index]!.label, dimensions[index]!.values, 0.5),
    grid: { display: false },
    border: { display: false },
  });
  const centres = cells.map(({ x, y, point }) => ({ x, y, tip: tipOf(point) }));
  const chart = pointChart(
    [line(centres, palette.series(0), { showLine: false, pointHoverRadius: 0 })],
    axis(across),
    axis(up),
  );
  const caption = {
    display: true,
    align: "end",
    padding: 4,
    text: `${METRICS[metric].title}; stronger colour is faster`,
  } as const;
  return {
    ...chart,
    options: {
      ...chart.options,
      interaction: { mode: "nearest", intersect: false },
      plugins: { ...chart.options?.plugins, subtitle: caption },
    },
    plugins: [{ id: "cells", beforeDatasetsDraw: draw }],
  };
}

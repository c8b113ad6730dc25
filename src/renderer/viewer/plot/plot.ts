import type { ChartOptions } from "chart.js";
import type { Snippet } from "svelte";
import { formatFigure } from "../../state/viewer/figures.ts";
import type { Interval } from "../../state/viewer/settings.svelte.ts";
import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";

export interface PlotProps {
  shown: ShownBuffer;
  field: number;
  /** What is plotted, for its axis. */
  title: string;
  /** The controls that every plot has. */
  children: Snippet;
}

type Options = ChartOptions<"line">;
type Axis = Extract<NonNullable<NonNullable<Options["scales"]>[string]>, { type?: "linear" }>;

export function valueAxis(title: string): Axis {
  return {
    type: "linear",
    title: { display: true, text: title },
    ticks: { includeBounds: false, callback: (value) => formatFigure(Number(value), 9) },
  };
}

/** The wheel and a drag both zoom. `onchange` gets the new axes, to fetch what is in them. */
export function zoomOptions(
  mode: "x" | "xy",
  onchange: (x: Interval, y: Interval) => void,
): NonNullable<Options["plugins"]>["zoom"] {
  const report = ({
    chart: { scales },
  }: {
    chart: { scales: Record<string, { min: number; max: number }> };
  }): void => onchange([scales.x!.min, scales.x!.max], [scales.y!.min, scales.y!.max]);
  return {
    zoom: { mode, wheel: { enabled: true }, drag: { enabled: true, threshold: 6 }, onZoomComplete: report },
  };
}

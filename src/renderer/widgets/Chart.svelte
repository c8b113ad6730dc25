<!-- A themed Chart.js chart that fills its parent. The library loads when the first chart is shown. -->
<script lang="ts" generics="Type extends ChartType, Data">
  import type { Chart, ChartConfiguration, ChartType } from "chart.js";
  import { onDestroy, untrack } from "svelte";
  import { theme } from "../design/theme.svelte.ts";

  interface Props {
    /** What the chart shows, for people who cannot see it. */
    label: string;
    /** Build it with `$derived` from plain data. It should hold no `$state` proxy. */
    config: ChartConfiguration<Type, Data, unknown>;
  }

  const { label, config }: Props = $props();

  /** Of an exported picture, in pixels. */
  const [MARGIN, HEADING] = [12, 52];

  /** `chart` lets browser tests read what is drawn. */
  let canvas: HTMLCanvasElement & { chart?: unknown };
  let chart: Chart<Type, Data, unknown> | undefined;
  let library: typeof import("./chart-library.ts") | undefined = $state.raw();
  let drawnAs = "";

  void import("./chart-library.ts").then((loaded) => (library = loaded));

  $effect(() => {
    if (!library) return;
    const ThemedChart = library.themedChart();
    const { type, data, options, plugins = [] } = config;
    const style = `${type} ${theme.name}`;
    untrack(() => {
      // Chart.js takes a chart's type and inline plugins only when it is made.
      if (chart && style === drawnAs && plugins.length === 0) {
        chart.data = data;
        chart.options = options ?? ({} as typeof chart.options);
        chart.update();
        return;
      }
      chart?.destroy();
      canvas.chart = chart = new ThemedChart(canvas, { type, data, options, plugins });
      drawnAs = style;
    });
  });

  onDestroy(() => chart?.destroy());

  /** The chart as it looks now, on the panel's background, under a title and a line of details. */
  export function toPng([title, details]: readonly [string, string]): Promise<Blob> {
    const scale = canvas.width / canvas.clientWidth;
    const copy = new OffscreenCanvas(
      canvas.width + 2 * MARGIN * scale,
      canvas.height + (HEADING + MARGIN) * scale,
    );
    const context = copy.getContext("2d") as OffscreenCanvasRenderingContext2D;
    context.fillStyle = theme.color("surface");
    context.fillRect(0, 0, copy.width, copy.height);
    context.drawImage(canvas, MARGIN * scale, HEADING * scale);
    context.scale(scale, scale);
    const write = (text: string, font: string, token: string, baseline: number): void => {
      context.font = `${font} ${theme.color("font-sans")}`;
      context.fillStyle = theme.color(token);
      context.fillText(text, MARGIN, baseline, canvas.clientWidth);
    };
    write(title, "600 13px", "text", 24);
    write(details, "11px", "text-muted", 41);
    return copy.convertToBlob();
  }
</script>

<div role="img" aria-label={label}><canvas bind:this={canvas}></canvas></div>

<style>
  div {
    position: relative;
    flex: 1;
    width: 100%;
    min-width: 0;
    height: 100%;
    min-height: 0;
  }

  canvas {
    position: absolute;
  }
</style>

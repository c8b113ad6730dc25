import { Chart, type ChartConfiguration, registerables } from "chart.js";
import { type ChartName, exportHeading } from "../../charts/captions.ts";
import { historyChart } from "../../charts/history.ts";
import type { Palette } from "../../charts/parts.ts";
import { rooflineChart } from "../../charts/roofline.ts";
import { samplesChart } from "../../charts/samples.ts";
import { sweepHeatMap } from "../../charts/sweep-heat-map.ts";
import { sweepLinesChart } from "../../charts/sweep-lines.ts";
import { timelineChart } from "../../charts/timeline.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { Exportable } from "../../protocol/profile.ts";

const [WIDTH, HEIGHT, SCALE] = [720, 360, 2];
const SERIES = ["#dd5a16", "#2b72c9", "#18927c", "#8758cf", "#b08800", "#c9468f", "#5f8f22", "#77808c"];
const TOKENS = {
  text: "#1c1b1a",
  "text-muted": "#615e5a",
  error: "#bf1b3c",
  "font-sans": `Inter, "Segoe UI", "Helvetica Neue", "Liberation Sans", "DejaVu Sans", sans-serif`,
};

/** The window's light theme, since pictures mostly end up on white pages. */
const PALETTE: Palette = {
  color: (token) => TOKENS[token],
  series: (index, opacity = 1) => SERIES[index % SERIES.length] + Buffer.of(opacity * 255).toString("hex"),
};

/** The charts that the window shows for `result`, as PNG files by name. */
export async function drawCharts(result: Exportable, subject: string): Promise<Map<string, Uint8Array>> {
  const { createCanvas } = await import("@napi-rs/canvas").catch(() => {
    const help = "install it with `npm install @napi-rs/canvas`, or export the charts from the window";
    throw new ScoriaError({ message: "--charts needs the optional package @napi-rs/canvas", help });
  });
  Chart.register(...registerables);
  Chart.defaults.color = TOKENS["text-muted"];
  Chart.defaults.set("font", { family: TOKENS["font-sans"], size: 11 });
  Chart.defaults.set("elements.line", { borderWidth: 1.5 });
  Chart.defaults.set("plugins.legend", { align: "end", labels: { boxWidth: 8, boxHeight: 8 } });

  const pictures = new Map<string, Uint8Array>();
  for (const [name, config] of Object.entries(chartsOf(result))) {
    if (!config) continue;
    const { options, ...rest } = config as ChartConfiguration;
    const [, kind, step] = /^(.*?)(?:-(\d+))?$/.exec(name)!;
    const text = exportHeading(kind as ChartName, step ? `${subject}, step ${step}` : subject, result);
    const title = {
      display: true,
      text,
      align: "start",
      color: TOKENS.text,
      font: { size: 12, weight: "normal" },
    } as const;
    const canvas = createCanvas(WIDTH, HEIGHT);
    const chart = new Chart(canvas as unknown as HTMLCanvasElement, {
      ...rest,
      options: {
        ...options,
        plugins: { ...options?.plugins, title },
        responsive: false,
        animation: false,
        devicePixelRatio: SCALE,
        layout: { padding: 12 },
      },
    });
    const context = canvas.getContext("2d");
    context.globalCompositeOperation = "destination-over";
    context.fillStyle = "white";
    context.fillRect(0, 0, canvas.width, canvas.height);
    pictures.set(`${name}.png`, await canvas.encode("png"));
    chart.destroy();
  }
  return pictures;
}

function chartsOf(result: Exportable): Record<string, unknown> {
  if ("profile" in result) {
    const { steps, timeline, peaks } = result.profile;
    return {
      ...Object.fromEntries(
        steps.map((step, index) => [`samples-${index + 1}`, samplesChart([step], PALETTE)]),
      ),
      timeline: timelineChart(timeline, PALETTE),
      roofline: peaks && rooflineChart(steps, peaks, PALETTE),
    };
  }
  if ("sweep" in result) {
    const { sweep } = result;
    return {
      "sweep-lines": sweepLinesChart(sweep, 0, "time", PALETTE),
      "sweep-heat-map": sweep.dimensions.length > 1 && sweepHeatMap(sweep, [0, 1], "time", PALETTE),
    };
  }
  if ("race" in result) return { race: samplesChart([result.race.base, result.race.challenger], PALETTE) };
  return { history: result.history.entries.length > 0 && historyChart(result.history.entries, PALETTE) };
}

import { Chart, registerables } from "chart.js";
import zoom from "chartjs-plugin-zoom";
import { theme } from "../design/theme.svelte.ts";

Chart.register(...registerables, zoom);

/** Chart.js, with defaults that follow the current theme. */
export function themedChart(): typeof Chart {
  const { defaults } = Chart;
  defaults.animation = false;
  defaults.maintainAspectRatio = false;
  defaults.locale = "en-US";
  defaults.color = theme.color("text-muted");
  defaults.borderColor = theme.color("border");
  defaults.backgroundColor = theme.series(0);
  defaults.set("font", { family: theme.color("font-sans"), size: 11 });
  defaults.set("scale", { grid: { tickLength: 4 }, title: { padding: 2 }, ticks: { maxRotation: 0 } });
  defaults.set("elements", { line: { borderWidth: 1.5 }, point: { radius: 2 }, bar: { borderRadius: 2 } });
  defaults.set("plugins.legend", { align: "end", labels: { boxWidth: 8, boxHeight: 8, padding: 10 } });
  defaults.set("plugins.tooltip", {
    backgroundColor: theme.color("surface-raised"),
    titleColor: theme.color("text"),
    bodyColor: theme.color("text"),
    footerColor: theme.color("text-muted"),
    borderColor: theme.color("border-strong"),
    borderWidth: 1,
    cornerRadius: 5,
    padding: 8,
    boxWidth: 8,
    boxHeight: 8,
    boxPadding: 4,
  });
  return Chart;
}

<script lang="ts">
  import Download from "@lucide/svelte/icons/download";
  import { exportHeading } from "../../charts/captions.ts";
  import type { ChartName } from "../../charts/captions.ts";
  import type { Exportable } from "../../protocol/profile.ts";
  import { experimentName } from "../connection/paths.ts";
  import { notices } from "../state/notices.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import { download } from "../widgets/download.ts";
  import Menu from "../widgets/Menu.svelte";
  import type { ExportableChart, MenuItem } from "../widgets/types.ts";

  interface Props {
    result: Exportable;
    chart: ExportableChart | undefined;
    chartName: ChartName;
    /** What the chart is of, if that is less than the experiment. */
    part?: string;
  }

  const { result, chart, chartName, part }: Props = $props();
  const [key, value] = $derived(Object.entries(result)[0] as [string, unknown]);
  /** In the window, a race is only ever a data race. */
  const named = (word: string): string => (word === "race" ? "comparison" : word);
  const name = $derived(named(key));
  const subject = $derived([experimentName(workbench.document.path), part].filter(Boolean).join(", "));

  const exporters = (): Promise<typeof import("../../charts/exports.ts")> =>
    import("../../charts/exports.ts");

  function item(label: string, file: string, make: () => BlobPart | Promise<BlobPart>): MenuItem {
    const save = async (): Promise<void> => download(file, await make());
    return { label, detail: file, run: () => save().catch(notices.error) };
  }

  const items = $derived.by(() => {
    const [shown, exported] = [chart, result];
    return [
      item("JSON", `${name}.json`, () => JSON.stringify(value, undefined, 2) + "\n"),
      item("CSV", `${name}.csv`, async () => (await exporters()).toCsv(exported)),
      ...(shown
        ? [
            item("Chart", `${named(chartName)}.png`, () =>
              shown.toPng(exportHeading(chartName, subject, exported)),
            ),
          ]
        : []),
      ...("profile" in exported
        ? [item("Chrome trace", "trace.json", async () => (await exporters()).toTrace(exported.profile))]
        : []),
    ];
  });
</script>

<Menu label="Export" icon={Download} groups={[items]} />

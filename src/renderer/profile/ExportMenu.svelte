<script lang="ts">
  import Download from "@lucide/svelte/icons/download";
  import type { Exportable } from "../../protocol/profile.ts";

  import { notices } from "../state/notices.svelte.ts";
  import { download } from "../widgets/download.ts";
  import Menu from "../widgets/Menu.svelte";
  import type { MenuItem } from "../widgets/types.ts";

  interface Props {
    result: Exportable;
    chart: { toPng(): Promise<Blob> } | undefined;
    /** What the chart is called in its file's name. */
    chartName?: string;
  }

  const { result, chart, chartName }: Props = $props();
  const [name, value] = $derived(Object.entries(result)[0] as [string, unknown]);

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
      ...(shown ? [item("Chart", `${chartName ?? name}.png`, () => shown.toPng())] : []),
      ...("profile" in exported
        ? [item("Chrome trace", "trace.json", async () => (await exporters()).toTrace(exported.profile))]
        : []),
    ];
  });
</script>

<Menu label="Export" icon={Download} groups={[items]} />

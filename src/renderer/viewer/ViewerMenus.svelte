<script lang="ts">
  import ArrowDownUp from "@lucide/svelte/icons/arrow-down-up";
  import Diff from "@lucide/svelte/icons/diff";
  import { viewer } from "../state/viewer/viewer.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Menu from "../widgets/Menu.svelte";
  import type { MenuItem } from "../widgets/types.ts";
  import { EXPORT_FORMATS, exportAs, importInto } from "./import-export.ts";

  const shown = $derived(viewer.shown);
  const snapshots = $derived(shown?.buffer.snapshots ?? []);
  const isPinned = $derived(viewer.buffers.some((buffer) => buffer.snapshots.includes("pinned")));

  const comparisons: MenuItem[][] = $derived([
    [
      {
        label: `Before and after step ${(workbench.step?.index ?? 0) + 1}`,
        run: () => viewer.compare("step"),
      },
      { label: "GPU against CPU", run: () => viewer.compare("cpu") },
      { label: "Against the pinned run", disabled: !isPinned, run: () => viewer.compare("pinned") },
      {
        label: "Against the expected values",
        disabled: !snapshots.includes("expected"),
        run: () => viewer.compare("expected"),
      },
    ],
    [
      { label: "Pin this run", run: () => viewer.pin(true) },
      { label: "Drop the pinned run", disabled: !isPinned, run: () => viewer.pin(false) },
    ],
  ]);

  const files: MenuItem[][] = [
    [{ label: "Import initial data…", run: () => importInto(shown!.buffer.name) }],
    EXPORT_FORMATS.map(({ extension, label }) => ({
      label: `Export as ${label}…`,
      detail: `.${extension}`,
      run: () => exportAs(shown!, extension),
    })),
  ];
</script>

<Menu label="Compare the buffer" icon={Diff} groups={comparisons} disabled={!shown} />
<Menu label="Import or export" icon={ArrowDownUp} groups={files} disabled={!shown} />

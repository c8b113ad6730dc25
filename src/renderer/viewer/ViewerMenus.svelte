<script lang="ts">
  import ArrowDownUp from "@lucide/svelte/icons/arrow-down-up";
  import Columns2 from "@lucide/svelte/icons/columns-2";
  import Diff from "@lucide/svelte/icons/diff";
  import { formatExtent } from "../../protocol/format.ts";
  import { MOST_PANES, viewer } from "../state/viewer/viewer.svelte.ts";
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

  const besides: MenuItem[][] = $derived.by(() => {
    const open = viewer.panes.map(({ buffer }) => buffer.name);
    const others = viewer.buffers.filter(({ name }) => !open.includes(name));
    const alone = (): void => open.forEach((name) => name !== shown?.buffer.name && viewer.closePane(name));
    return [
      others.map(({ name, shape }) => ({
        label: name,
        detail: formatExtent(shape),
        disabled: open.length === MOST_PANES,
        run: () => viewer.showBeside(name),
      })),
      open.length > 1 ? [{ label: `Only ${shown?.buffer.name}`, run: alone }] : [],
    ];
  });

  const files: MenuItem[][] = [
    [{ label: "Import initial data…", run: () => importInto(shown!.buffer.name) }],
    EXPORT_FORMATS.map(({ extension, label }) => ({
      label: `Export as ${label}…`,
      detail: `.${extension}`,
      run: () => exportAs(shown!, extension),
    })),
  ];
</script>

<Menu label="Show side by side with" icon={Columns2} groups={besides} disabled={viewer.buffers.length < 2} />
<Menu label="Compare the buffer" icon={Diff} groups={comparisons} disabled={!shown} />
<Menu label="Import or export" icon={ArrowDownUp} groups={files} disabled={!shown} />

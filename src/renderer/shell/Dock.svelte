<!-- The panels under the editor, a tab for each group of them. Each is loaded when it is first shown. -->
<script lang="ts">
  import Maximize2 from "@lucide/svelte/icons/maximize-2";
  import Minimize2 from "@lucide/svelte/icons/minimize-2";
  import { formatCount } from "../../protocol/format.ts";
  import { layout } from "../state/layout.svelte.ts";
  import type { DockTab } from "../state/layout.svelte.ts";
  import { problems } from "../state/problems.svelte.ts";
  import { runner } from "../state/runner.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Segmented from "../widgets/Segmented.svelte";
  import Tabs from "../widgets/Tabs.svelte";
  import type { Tab } from "../widgets/types.ts";
  import { DOCK_GROUPS, DOCK_PANELS } from "./dock-panels.ts";
  import type { DockGroup } from "./dock-panels.ts";
  import Guard from "./Guard.svelte";

  const count = (items: readonly unknown[] = []): string | undefined =>
    items.length > 0 ? formatCount(items.length) : undefined;

  const badges: Partial<Record<DockTab, Partial<Tab<DockTab>>>> = $derived({
    output: { badge: count(runner.result?.prints) },
    problems: { badge: count(problems.all), tone: problems.errors.length > 0 ? "error" : "neutral" },
  });
  const group = $derived(
    DOCK_GROUPS.find(({ panels }) => panels.some(({ value }) => value === layout.dockTab))!,
  );
  /** The panel that each group showed last, by the group's label. */
  const lastShown: Record<string, DockTab> = $state({});

  $effect(() => {
    lastShown[group.label] = layout.dockTab;
  });

  function tabOf({ label, panels }: DockGroup): Tab<string> {
    const marks = panels.map(({ value }) => badges[value]).find((mark) => mark?.badge);
    if (panels.length === 1) return { ...marks, value: label, label: panels[0].label };
    return { ...marks, value: label, label, title: panels.map((panel) => panel.label).join(", ") };
  }

  function showGroup(name: string): void {
    layout.dockTab = lastShown[name] ?? DOCK_GROUPS.find(({ label }) => label === name)!.panels[0].value;
  }

  const isMaximised = $derived(layout.maximised === "dock");
</script>

<Tabs label="Panels" tabs={DOCK_GROUPS.map(tabOf)} bind:value={() => group.label, showGroup}>
  {#snippet beside()}
    {#if group.panels.length > 1}
      <Segmented label="{group.label} panels" options={group.panels} bind:value={layout.dockTab} />
    {/if}
  {/snippet}
  {#snippet trailing()}
    <Button
      variant="quiet"
      icon={isMaximised ? Minimize2 : Maximize2}
      label={isMaximised ? "Restore the panel" : "Maximise the panel"}
      key="Alt+Enter"
      onclick={() => layout.toggleMaximised("dock")}
    />
  {/snippet}
  {#await DOCK_PANELS.find(({ value }) => value === layout.dockTab)?.load() then panel}
    {#if panel}{#key panel}<Guard><panel.default /></Guard>{/key}{/if}
  {:catch}
    <EmptyState title="This panel could not be loaded" hint="Reload the window. Your unsaved work is kept." />
  {/await}
</Tabs>

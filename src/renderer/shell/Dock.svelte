<!-- The panels under the editor. Each is loaded when it is first shown. -->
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
  import Tabs from "../widgets/Tabs.svelte";
  import type { Tab } from "../widgets/types.ts";
  import { DOCK_PANELS } from "./dock-panels.ts";
  import Guard from "./Guard.svelte";

  const count = (items: readonly unknown[] = []): string | undefined =>
    items.length > 0 ? formatCount(items.length) : undefined;

  const badges: Partial<Record<DockTab, Partial<Tab<DockTab>>>> = $derived({
    output: { badge: count(runner.result?.prints) },
    problems: { badge: count(problems.all), tone: problems.errors.length > 0 ? "error" : "neutral" },
  });
  const tabs = $derived(DOCK_PANELS.map(({ value, label }) => ({ value, label, ...badges[value] })));
  const isMaximised = $derived(layout.maximised === "dock");
</script>

<Tabs label="Panels" {tabs} bind:value={layout.dockTab}>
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

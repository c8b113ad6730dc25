<!-- A pane's tab strip, and the chosen tab's content below it. -->
<script lang="ts" generics="Value extends string">
  import { Tabs } from "bits-ui";
  import type { Snippet } from "svelte";
  import Badge from "./Badge.svelte";
  import type { Tab } from "./types.ts";
  import UnsavedDot from "./UnsavedDot.svelte";

  interface Props {
    label: string;
    tabs: readonly Tab<Value>[];
    value: Value;
    /** Controls before the tabs, just after them, and at the strip's far end. */
    leading?: Snippet;
    beside?: Snippet;
    trailing?: Snippet;
    children: Snippet;
  }

  let { label, tabs, value = $bindable(), leading, beside, trailing, children }: Props = $props();

  /** Tabs that do not fit scroll, and the chosen one must not be among the hidden. */
  function showChosen(strip: HTMLElement): void {
    const chosen = strip.querySelectorAll("[role=tab]")[tabs.findIndex((tab) => tab.value === value)];
    const list = chosen?.parentElement;
    if (!chosen || !list) return;
    const [tab, room] = [chosen.getBoundingClientRect(), list.getBoundingClientRect()];
    list.scrollLeft += Math.max(0, tab.right - room.right) + Math.min(0, tab.left - room.left);
  }
</script>

<Tabs.Root bind:value={() => value, (next) => (value = next as Value)}>
  {#snippet child({ props })}
    <div {...props} class="tabs">
      <div class="strip" {@attach showChosen}>
        {#if leading}<div class="controls leading">{@render leading()}</div>{/if}
        <Tabs.List aria-label={label}>
          {#each tabs as tab (tab.value)}
            <Tabs.Trigger value={tab.value} disabled={tab.disabled} title={tab.title}>
              {tab.label}
              {#if tab.unsaved}<UnsavedDot />{/if}
              {#if tab.badge}<Badge tone={tab.tone}>{tab.badge}</Badge>{/if}
            </Tabs.Trigger>
          {/each}
        </Tabs.List>
        {#if beside}<div class="controls beside">{@render beside()}</div>{/if}
        {#if trailing}<div class="controls trailing">{@render trailing()}</div>{/if}
      </div>
      <Tabs.Content {value} tabindex={-1}>{@render children()}</Tabs.Content>
    </div>
  {/snippet}
</Tabs.Root>

<style>
  .tabs {
    display: flex;
    flex-direction: column;
    height: 100%;
    min-height: 0;
  }

  .strip {
    display: flex;
    flex: none;
    gap: var(--space-1);
    height: var(--bar-height);
    padding: 0 var(--space-1);
    background: var(--surface-chrome);
    box-shadow: inset 0 -1px var(--border);
  }

  .controls {
    display: flex;
    gap: var(--space-1);
    align-items: center;
    padding-bottom: 1px;
  }

  .leading {
    min-width: 0;
    padding-left: var(--space-1);
  }

  .beside {
    flex: none;
    padding-left: var(--space-2);
  }

  .trailing {
    flex: none;
    margin-left: auto;
  }

  .strip :global([role="tablist"]) {
    display: flex;
    overflow-x: auto;
    scrollbar-width: none;
  }

  .strip :global([role="tab"]) {
    position: relative;
    display: flex;
    gap: 6px;
    align-items: center;
    padding: 0 var(--space-2) 1px;
    border-radius: var(--radius);
    color: var(--text-muted);
    font-weight: 500;
    white-space: nowrap;
    outline-offset: -4px;
  }

  .strip :global([role="tab"]:is(:hover, [aria-selected="true"])) {
    color: var(--text);
  }

  .strip :global([role="tab"]:disabled) {
    opacity: 0.45;
  }

  .strip :global([role="tab"][aria-selected="true"]::after) {
    position: absolute;
    inset: auto var(--space-2) 0;
    height: 2px;
    background: var(--accent);
    content: "";
  }

  .tabs > :global([role="tabpanel"]) {
    position: relative;
    flex: 1;
    min-height: 0;
    overflow: hidden;
    outline: 0;
  }
</style>

<!-- A row of controls at the top or the foot of a panel. It wraps when the pane is narrow. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  const {
    label,
    edge = "top",
    children,
  }: { label: string; edge?: "top" | "bottom"; children: Snippet } = $props();
</script>

<div class={edge} role="group" aria-label={label}>{@render children()}</div>

<style>
  div {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    gap: var(--space-1) var(--space-2);
    align-items: center;
    min-height: var(--bar-height);
    padding: var(--space-1) var(--space-3);
  }

  .top {
    border-bottom: 1px solid var(--border);
  }

  .bottom {
    border-top: 1px solid var(--border);
  }
</style>

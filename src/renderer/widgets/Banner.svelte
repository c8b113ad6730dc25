<!-- A message across the top of a pane, for a condition that lasts until the user deals with it. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Tone } from "./types.ts";

  const {
    tone,
    children,
    actions,
  }: { tone: Exclude<Tone, "neutral">; children: Snippet; actions?: Snippet } = $props();
</script>

<div role="alert" style:--tone="var(--{tone})" style:background="var(--{tone}-soft)">
  <p>{@render children()}</p>
  {@render actions?.()}
</div>

<style>
  div {
    display: flex;
    flex: none;
    gap: var(--space-2);
    align-items: center;
    padding: 5px var(--space-3);
    border-bottom: 1px solid var(--border);
    box-shadow: inset 2px 0 var(--tone);
  }

  p {
    flex: 1;
  }
</style>

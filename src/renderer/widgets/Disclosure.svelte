<!-- Settings that most people leave alone. `summary` says what is set while they are folded away. -->
<script lang="ts">
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import type { Snippet } from "svelte";

  const { label, summary, children }: { label: string; summary?: string; children: Snippet } = $props();
  let open = $state(false);
</script>

<details bind:open>
  <summary>
    <ChevronRight size={12} />
    {label}
    {#if !open}<span class="truncate">{summary}</span>{/if}
  </summary>
  {#if open}{@render children()}{/if}
</details>

<style>
  summary {
    display: flex;
    gap: 3px;
    align-items: center;
    height: var(--control-height);
    margin-left: -3px;
    border-radius: var(--radius);
    color: var(--text-muted);
    list-style: none;
    white-space: nowrap;
    cursor: default;
  }

  summary:hover {
    color: var(--text);
  }

  [open] > summary :global(svg) {
    rotate: 90deg;
  }

  span {
    margin-left: auto;
    padding-left: var(--space-2);
    font-size: var(--text-small);
  }
</style>

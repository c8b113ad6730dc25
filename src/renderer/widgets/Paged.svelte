<!-- Shows the start of a long list, and more on request, so that its length never slows the window. -->
<script lang="ts" generics="Item">
  import type { Snippet } from "svelte";
  import { formatCount } from "../../protocol/format.ts";
  import Button from "./Button.svelte";

  const { items, children }: { items: readonly Item[]; children: Snippet<[readonly Item[]]> } = $props();

  const PAGE = 100;
  let limit = $state(PAGE);
</script>

{@render children(items.slice(0, limit))}
{#if items.length > limit}
  <p><Button onclick={() => (limit *= 2)}>Show more of the {formatCount(items.length)}</Button></p>
{/if}

<style>
  p {
    padding: var(--space-2);
    text-align: center;
  }
</style>

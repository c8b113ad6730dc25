<!-- Says that a search for the first NaN or infinity found none, and where it could not look. -->
<script lang="ts">
  import ProblemList from "../controls/ProblemList.svelte";
  import { isCurrent, nameOf, searches } from "../state/debug/searches.svelte.ts";
  import Banner from "../widgets/Banner.svelte";
  import Button from "../widgets/Button.svelte";

  const search = $derived(searches.nonFinite);
</script>

{#if search && isCurrent(search)}
  {#if !search.origin}
    <Banner tone="accent">
      No operation on the CPU made {search.kind === "nan" ? "a" : "an"}
      {nameOf(search.kind)} from other values. If a buffer holds one, select it and ask who wrote it.
      {#snippet actions()}<Button onclick={() => (searches.nonFinite = undefined)}>Dismiss</Button>{/snippet}
    </Banner>
  {/if}
  <ProblemList problems={search.notes} />
{/if}

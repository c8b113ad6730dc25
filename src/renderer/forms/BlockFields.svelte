<!-- The fields of a uniform block, or of any one struct that a kernel only reads, as if each were an argument. -->
<script lang="ts">
  import type { Field } from "../../experiment/data/element-type.ts";
  import { formatPlural } from "../../protocol/format.ts";
  import Disclosure from "../widgets/Disclosure.svelte";
  import { findCells, groupCells } from "./block-cells.ts";
  import BlockField from "./BlockField.svelte";

  const { buffer, fields }: { buffer: string; fields: readonly Field[] } = $props();

  const groups = $derived(groupCells(findCells(buffer, fields)));
</script>

{#if groups.length > 0}
  <div role="group" aria-label="Fields of {buffer}">
    {#each groups as { name, cells, isFolded } (name)}
      {#snippet rows()}
        {#each cells as cell (cell.key)}<BlockField {buffer} {cell} />{/each}
      {/snippet}
      {#if isFolded}
        <Disclosure label={name} summary={formatPlural(cells.length, "number")}>{@render rows()}</Disclosure>
      {:else}
        {@render rows()}
      {/if}
    {/each}
  </div>
{/if}

<style>
  /* The rule hangs in the sidebar's margin, so that these controls line up with all others. */
  div {
    margin: 0 0 var(--space-1) -7px;
    padding-left: 5px;
    border-left: 2px solid var(--border);
  }
</style>

<!-- Details of the part of a block under the pointer, or else of the selected allocation. -->
<script lang="ts">
  import { formatBytes, formatCount, formatPlural } from "../../protocol/format.ts";
  import type { MemorySnapshot } from "../../protocol/memory.ts";
  import { layout } from "../state/layout.svelte.ts";
  import Facts from "../widgets/Facts.svelte";
  import { memory, type Focus } from "./memory.svelte.ts";
  import { NOTES } from "./notes.ts";

  const { snapshot }: { snapshot: MemorySnapshot } = $props();

  const MOST_NAMES = 12;

  const selected: Focus | undefined = $derived.by(() => {
    for (const block of snapshot.blocks) {
      const allocation = block.allocations.find(({ name }) => name === memory.selected);
      if (allocation) return { block, stretch: { ...allocation, allocations: [allocation] } };
    }
    return undefined;
  });
  const focus = $derived(memory.hovered ?? selected);
</script>

{#if focus}
  {@const { block, stretch } = focus}
  {@const { allocations } = stretch}
  {@const only = allocations.length === 1 ? allocations[0] : undefined}
  <h3>
    {only?.name ?? (allocations.length === 0 ? "Free" : formatPlural(allocations.length, "allocation"))}
  </h3>
  <Facts
    notes={NOTES}
    isSpelledOut={layout.isSpelledOut}
    facts={{
      Image: only?.image?.description,
      Size: formatBytes(stretch.size),
      Bytes: formatCount(stretch.size),
      Offset: `${formatCount(stretch.offset)} B`,
      Alignment: only && formatBytes(only.alignment),
      Block: `${block.id}`,
      Pool: block.pool,
    }}
  />
  {#if only}
    <p class="muted">
      {only.internal ? "Scoria made it for its own use. " : ""}{only.image
        ? "It holds the buffer's contents, optimally tiled. "
        : ""}{only.reason}
    </p>
  {:else if allocations.length > 0}
    <p class="muted">
      {allocations
        .slice(0, MOST_NAMES)
        .map(({ name }) => name)
        .join(", ")}{allocations.length > MOST_NAMES ? ", …" : ""}
    </p>
  {/if}
{:else}
  <p class="muted">Point at an allocation for its details. Click it to see its contents.</p>
{/if}

<style>
  h3 {
    margin-bottom: calc(-1 * var(--space-2));
    font-weight: 550;
  }

  h3,
  p {
    overflow-wrap: anywhere;
  }
</style>

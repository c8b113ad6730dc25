<script lang="ts">
  import { formatBytes, formatPercent, formatPlural } from "../../protocol/format.ts";
  import { totalSize, type BlockSnapshot } from "../../protocol/memory.ts";
  import Badge from "../widgets/Badge.svelte";
  import { usedExtent } from "./block-map.ts";
  import BlockMap from "./BlockMap.svelte";
  import { memory } from "./memory.svelte.ts";
  import { NOTES } from "./notes.ts";

  interface Props {
    /** After a defragmentation, the block as it was before. */
    block: BlockSnapshot;
    /** Absent if the defragmentation freed it. */
    now: BlockSnapshot | undefined;
  }

  const { block, now }: Props = $props();

  /** Both maps have one scale, so that a move shows as a move. */
  const extent = $derived(
    memory.toScale ? block.size : Math.max(usedExtent(block), now ? usedExtent(now) : 0),
  );
  const hasChanged = $derived(block !== now && JSON.stringify(block) !== JSON.stringify(now));
  const allocations = $derived(now?.allocations ?? []);
</script>

<div role="group" aria-label="Block {block.id}">
  <div class="caption">
    <h3>Block {block.id}</h3>
    <span class="muted explained" title="{NOTES.Block} Device lists the memory types.">
      {formatBytes(block.size)}, type {block.type}
    </span>
    {#if block.algorithm !== "tlsf"}<Badge>{block.algorithm}</Badge>{/if}
    {#if block.pool !== undefined}<Badge tone="accent">pool {block.pool}</Badge>{/if}
    <span class="spacer"></span>
    <span
      class="muted explained"
      title="The buffers and images in this block, and the share of it that they take."
    >
      {now
        ? `${formatPlural(allocations.length, "allocation")}, ${formatPercent(totalSize(allocations) / block.size)} used`
        : "freed"}
    </span>
  </div>
  {#if hasChanged}
    <div class="comparison">
      <span class="muted">Before</span>
      <BlockMap label="Before" {block} {extent} />
      <span class="muted">After</span>
      {#if now}<BlockMap label="After" block={now} {extent} />{:else}<span class="muted">
          Given back to the driver.
        </span>{/if}
    </div>
  {:else}
    <BlockMap label="Map" {block} {extent} />
  {/if}
</div>

<style>
  .caption {
    display: flex;
    flex-wrap: wrap;
    gap: 0 var(--space-2);
    align-items: center;
    margin-bottom: var(--space-1);
    white-space: nowrap;
  }

  h3 {
    font-weight: 550;
  }

  .comparison {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: var(--space-1) var(--space-2);
    align-items: center;
  }
</style>

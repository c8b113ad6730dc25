<script lang="ts">
  import { formatBytes, formatCount, formatPercent, formatPlural } from "../../protocol/format.ts";
  import type { MemorySnapshot } from "../../protocol/memory.ts";
  import { layout } from "../state/layout.svelte.ts";
  import Facts from "../widgets/Facts.svelte";
  import Stat from "../widgets/Stat.svelte";
  import { measureFragmentation } from "./block-map.ts";
  import { NOTES } from "./notes.ts";

  const { snapshot, before }: { snapshot: MemorySnapshot; before?: MemorySnapshot } = $props();

  const NO_REAL_LIMIT = 2 ** 30;

  const fragmentation = $derived(measureFragmentation(snapshot.blocks));
  const holes = $derived(
    fragmentation.holeCount === 0
      ? "no holes"
      : `${formatBytes(fragmentation.holeBytes)} in ${formatPlural(fragmentation.holeCount, "hole")}`,
  );
  const earlier = $derived(before ? `, was ${formatPercent(measureFragmentation(before.blocks).share)}` : "");
  const budgetOrigin = $derived(snapshot.budgetSource === "driver" ? "from the driver" : "80% of the heap");
</script>

<Stat
  label="Fragmentation"
  value={formatPercent(fragmentation.share)}
  detail={holes + earlier}
  note={NOTES.Fragmentation}
/>
{#if layout.isSpelledOut}<p class="note muted">{NOTES.Fragmentation}</p>{/if}

{#each snapshot.heaps as { index, deviceLocal, size, budget, usage, blockBytes, allocationBytes } (index)}
  <div role="group" aria-label="Heap {index}">
    <h3>
      Heap {index}
      <span class="muted explained" title={NOTES.Heap}>
        {deviceLocal ? "device" : "host"}, {formatBytes(size)}
      </span>
    </h3>
    <div
      class="meter"
      role="meter"
      aria-label="Use of heap {index}'s budget"
      aria-valuemin={0}
      aria-valuemax={budget}
      aria-valuenow={Math.min(usage, budget)}
      aria-valuetext="{formatBytes(usage)} of {formatBytes(budget)}"
    >
      <span class="usage" style:width="{(100 * usage) / budget}%"></span>
      <span class="allocated" style:width="{(100 * allocationBytes) / budget}%"></span>
    </div>
    <Facts
      notes={NOTES}
      isSpelledOut={layout.isSpelledOut}
      facts={{
        "In buffers": formatBytes(allocationBytes),
        "In blocks": formatBytes(blockBytes),
        "The driver's own": usage > blockBytes ? formatBytes(usage - blockBytes) : undefined,
        Budget: formatBytes(budget),
      }}
    />
  </div>
{/each}

<div class="note muted">
  <p>Budgets are {budgetOrigin}.</p>
  {#if snapshot.maxBlockCount < NO_REAL_LIMIT}
    <p>{formatCount(snapshot.blocks.length)} of {formatPlural(snapshot.maxBlockCount, "block")} in use.</p>
  {/if}
</div>

<style>
  h3 {
    font-weight: 550;
  }

  h3 span {
    font-weight: 400;
  }

  .note {
    font-size: var(--text-small);
  }

  .meter {
    position: relative;
    height: 8px;
    margin: var(--space-1) 0;
    overflow: hidden;
    border-radius: 3px;
    background: var(--surface-active);
  }

  .meter span {
    position: absolute;
    inset: 0 auto 0 0;
    background: var(--accent);
  }

  .usage {
    opacity: 0.35;
  }
</style>

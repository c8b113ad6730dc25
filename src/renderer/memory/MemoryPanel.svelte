<!--
  The Memory panel: it draws the allocator's heaps and blocks, to show where each buffer lives and why.
-->
<script lang="ts">
  import Combine from "@lucide/svelte/icons/combine";
  import Download from "@lucide/svelte/icons/download";
  import MemoryStick from "@lucide/svelte/icons/memory-stick";
  import { untrack } from "svelte";
  import { formatBytes, formatPlural } from "../../protocol/format.ts";
  import type { DefragmentReport } from "../../protocol/memory.ts";
  import { notices } from "../state/notices.svelte.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Checkbox from "../widgets/Checkbox.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import { scrollable } from "../widgets/scrollable.ts";
  import Segmented from "../widgets/Segmented.svelte";
  import Toolbar from "../widgets/Toolbar.svelte";
  import AllocationDetails from "./AllocationDetails.svelte";
  import BlockRow from "./BlockRow.svelte";
  import { DEFRAGMENT, EXPORT_DUMP } from "./commands.ts";
  import HeapSummary from "./HeapSummary.svelte";
  import { memory } from "./memory.svelte.ts";

  const MODES = [
    { value: "fast", label: "Fast" },
    { value: "full", label: "Full" },
  ] as const;
  const MOST_BLOCKS_SHOWN = 200;

  const { snapshot, report } = $derived(memory);
  /** After a defragmentation, the blocks that it freed are still listed. */
  const blocks = $derived((report?.before ?? snapshot)?.blocks ?? []);

  $effect(() => {
    void [runner.result, runner.busy];
    untrack(() => void memory.refresh());
  });

  // Selecting a buffer in any panel selects its allocation here, even one that is too small to point at.
  $effect(() => {
    memory.selected = workbench.bufferName;
  });

  function describe({ allocationsMoved, bytesMoved, blocksFreed, bytesFreed }: DefragmentReport): string {
    const moved = `Moved ${formatPlural(allocationsMoved, "allocation")}, copying ${formatBytes(bytesMoved)}.`;
    const freed = `Freed ${formatPlural(blocksFreed, "block")} (${formatBytes(bytesFreed)}).`;
    if (blocksFreed > 0) return allocationsMoved > 0 ? `${moved} ${freed}` : freed;
    return allocationsMoved > 0 ? moved : "Nothing could be moved to a better place.";
  }
</script>

{#if memory.problem}
  <EmptyState icon={MemoryStick} title="The device's memory cannot be shown" hint={memory.problem} />
{:else if snapshot && blocks.length === 0}
  <EmptyState
    icon={MemoryStick}
    title="Nothing is allocated"
    hint="Run the experiment to see where its buffers live."
  />
{:else if snapshot}
  <div class="panel">
    <Toolbar label="Memory">
      <Button
        icon={Combine}
        label="Fast only empties blocks. Full also closes the holes within them"
        key={DEFRAGMENT.key}
        disabled={runner.busy}
        onclick={() => memory.defragment()}
      >
        Defragment
      </Button>
      <Segmented label="Defragmentation" options={MODES} bind:value={memory.mode} />
      <span
        class="outcome truncate"
        role="status"
        aria-label="Defragmentation's outcome"
        title={report && describe(report)}
      >
        {report && describe(report)}
      </span>
      <Checkbox
        label="To scale"
        title="Draw each block's free end at its true size"
        bind:checked={memory.toScale}
      />
      <Button
        variant="quiet"
        icon={Download}
        label="Export as Vulkan Memory Allocator's JSON"
        key={EXPORT_DUMP.key}
        onclick={() => memory.exportDump().catch(notices.error)}
      >
        Export
      </Button>
    </Toolbar>
    <div class="columns">
      <section aria-label="Heaps" {@attach scrollable}>
        <HeapSummary {snapshot} before={report?.before} />
      </section>
      <section aria-label="Blocks" {@attach scrollable}>
        {#each blocks.slice(0, MOST_BLOCKS_SHOWN) as block (block.id)}
          <BlockRow {block} now={snapshot.blocks.find(({ id }) => id === block.id)} />
        {/each}
        {#if blocks.length > MOST_BLOCKS_SHOWN}
          <p class="muted">
            The export lists {formatPlural(blocks.length - MOST_BLOCKS_SHOWN, "more block")}.
          </p>
        {/if}
      </section>
      <section aria-label="Allocation" {@attach scrollable}><AllocationDetails {snapshot} /></section>
    </div>
  </div>
{/if}

<style>
  .panel {
    display: flex;
    flex-direction: column;
    height: 100%;
  }

  .outcome {
    flex: 1 1 0;
  }

  .columns {
    display: grid;
    flex: 1;
    grid-template-columns: minmax(190px, 1fr) 3fr minmax(190px, 1fr);
    min-height: 0;
  }

  section {
    display: flex;
    flex-direction: column;
    gap: var(--space-3);
    min-width: 0;
    padding: var(--space-3);
    overflow: auto;
  }

  section + section {
    border-left: 1px solid var(--border);
  }
</style>

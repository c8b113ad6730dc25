<!-- One block as a strip of its allocations. The first `extent` bytes are drawn to scale. -->
<script lang="ts">
  import { formatBytes, formatPlural } from "../../protocol/format.ts";
  import type { BlockSnapshot } from "../../protocol/memory.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import { layOutBlock, usedExtent, type Stretch } from "./block-map.ts";
  import { memory } from "./memory.svelte.ts";

  const { label, block, extent }: { label: string; block: BlockSnapshot; extent: number } = $props();

  /** The last series colour is grey, which is kept for what is not the experiment's. */
  const BUFFER_COLORS = 7;

  const stretches = $derived(layOutBlock(block));
  const bufferIndices = $derived(new Map(runner.result?.buffers.map(({ name }, index) => [name, index])));
  const freeEnd = $derived(block.size - usedExtent(block));

  function nameOf({ allocations }: Stretch): string {
    return allocations.length === 1
      ? (allocations[0]?.name ?? "")
      : formatPlural(allocations.length, "allocation");
  }

  /** A snapshot, such as `before/x`, is treated as its buffer, `x`. So is an image. */
  function bufferOf({ allocations: [only, other] }: Stretch): string | undefined {
    const name =
      only && !other && !only.internal ? (only.image?.buffer ?? only.name).split("/").at(-1) : undefined;
    return name !== undefined && bufferIndices.has(name) ? name : undefined;
  }

  function colorOf(stretch: Stretch): string {
    const index = bufferIndices.get(bufferOf(stretch) ?? "");
    return `var(--series-${1 + (index === undefined ? BUFFER_COLORS : index % BUFFER_COLORS)})`;
  }

  function choose(stretch: Stretch): void {
    memory.selected = stretch.allocations[0]?.name;
    const buffer = bufferOf(stretch);
    if (buffer !== undefined) workbench.inspect(buffer);
  }
</script>

<div class="map" role="group" aria-label={label} onpointerleave={() => (memory.hovered = undefined)}>
  {#each stretches as stretch (stretch.offset)}
    {@const show = (): unknown => (memory.hovered = { block, stretch })}
    {#if stretch.allocations.length === 0}
      <span
        class="free"
        role="img"
        aria-label="A hole of {formatBytes(stretch.size)}"
        style:flex-grow={stretch.size}
        onpointerenter={show}
      ></span>
    {:else}
      <button
        type="button"
        aria-label="{nameOf(stretch)}, {formatBytes(stretch.size)}"
        aria-pressed={stretch.allocations.some(({ name }) => name === memory.selected)}
        style:flex-grow={stretch.size}
        style:--color={colorOf(stretch)}
        onpointerenter={show}
        onfocus={show}
        onblur={() => (memory.hovered = undefined)}
        onclick={() => choose(stretch)}
      >
        <span class="truncate">{nameOf(stretch)}</span>
      </button>
    {/if}
  {/each}
  {#if freeEnd > 0}
    <span
      class="free end muted"
      class:cut={extent < block.size}
      style:flex-grow={extent === 0 ? 1 : extent - usedExtent(block)}
      role="presentation"
      onpointerenter={() =>
        (memory.hovered = { block, stretch: { offset: usedExtent(block), size: freeEnd, allocations: [] } })}
    >
      <span class="truncate">{formatBytes(freeEnd)} free</span>
    </span>
  {/if}
</div>

<style>
  .map {
    display: flex;
    height: 30px;
    overflow: hidden;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface-sunken);
  }

  .map > * {
    display: flex;
    flex-basis: 0;
    align-items: center;
    justify-content: center;
    /* Even the smallest allocation can be seen and pointed at. */
    min-width: 2px;
    container-type: inline-size;
    font-size: var(--text-small);
  }

  .map > button {
    flex-basis: 6px;
    background: color-mix(in srgb, var(--color) 28%, var(--surface));
    box-shadow:
      inset 0 -3px var(--color),
      inset -1px 0 var(--surface);
    cursor: pointer;
    font-weight: 500;
  }

  .map > button:hover {
    background: color-mix(in srgb, var(--color) 42%, var(--surface));
  }

  .map > button[aria-pressed="true"] {
    box-shadow: inset 0 0 0 2px var(--color);
  }

  .free:not(.end) {
    background: repeating-linear-gradient(135deg, transparent 0 4px, var(--border-strong) 4px 5px);
  }

  /* Two slashes mark the break in the scale. */
  .map > .cut {
    flex-basis: 104px;
    padding-right: 16px;
    background: linear-gradient(
        105deg,
        transparent 8px,
        var(--text-muted) 0 9px,
        transparent 0 12px,
        var(--text-muted) 0 13px,
        transparent 0
      )
      right 3px center / 14px 100% no-repeat;
  }

  .truncate {
    padding: 0 var(--space-1);
  }

  @container (width < 22px) {
    .truncate {
      display: none;
    }
  }
</style>

<!-- One variable, and its parts while it is open. -->
<script lang="ts" module>
  import { SvelteSet } from "svelte/reactivity";

  /** The paths of the open rows, which stay open from stop to stop. */
  const opened = new SvelteSet<string>();
  const PAGE = 100;
</script>

<script lang="ts">
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import Grid3x3 from "@lucide/svelte/icons/grid-3x3";
  import X from "@lucide/svelte/icons/x";
  import type { DebugValue, FrameView } from "../../protocol/debug.ts";
  import { formatCount } from "../../protocol/format.ts";
  import { engine } from "../connection/engine.ts";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import { searches } from "../state/debug/searches.svelte.ts";
  import { viewer } from "../state/viewer/viewer.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import ValueRow from "./ValueRow.svelte";

  interface Props {
    value: DebugValue;
    frame: number;
    /** A new one means that the parts may have changed. */
    view: FrameView;
    depth?: number;
    canWatch?: boolean;
    onremove?: () => void;
  }

  const { value, frame, view, depth = 0, canWatch, onremove }: Props = $props();

  const key = $derived(value.path.join("\n"));
  const isOpen = $derived(value.children > 0 && opened.has(key));
  let limit = $state(PAGE);
  let parts: readonly DebugValue[] = $state.raw([]);

  let lastText: string | undefined;
  let hasChanged = $state(false);
  $effect(() => {
    hasChanged = !value.missing && lastText !== undefined && lastText !== value.text;
    lastText = value.text;
  });

  $effect(() => {
    if (!isOpen) return void (parts = []);
    let isWanted = true;
    void view;
    // The variable may be gone by the time that this is answered, and its row with it.
    void engine
      .debugExpand(frame, value.path, 0, limit)
      .catch(() => [])
      .then((found) => isWanted && (parts = found));
    return () => void (isWanted = false);
  });

  function watch(): void {
    const { file, line } = { ...debug.frame };
    if (line) void searches.watchAt({ file, line, expression: value.name, when: "before" });
  }
</script>

<li>
  <div class="row" style:padding-left="{4 + 14 * depth}px" data-variable={value.name}>
    {#if value.children > 0}
      <button
        type="button"
        class="name mono"
        aria-expanded={isOpen}
        onclick={() => opened.delete(key) || opened.add(key)}
      >
        <ChevronRight size={12} /><span class="truncate" title={value.name}>{value.name}</span>
      </button>
    {:else}
      <span class="name leaf mono truncate" title={value.name}>{value.name}</span>
    {/if}
    {#if value.element}
      {@const { buffer, index } = value.element}
      <button
        type="button"
        class="value link mono truncate"
        title="Show it in the table"
        onclick={() => viewer.reveal(buffer, index)}
      >
        {value.text}
      </button>
    {:else}
      <span
        class="value truncate"
        class:mono={!value.missing}
        class:muted={value.missing}
        class:changed={hasChanged}
        title={value.text}
      >
        {value.text}
      </span>
    {/if}
    <span class="type muted truncate" title={value.type}>{value.type}</span>
    <span class="actions">
      {#if canWatch}<Button
          variant="quiet"
          icon={Grid3x3}
          label="Watch {value.name} across the grid"
          onclick={watch}
        />{/if}
      {#if onremove}<Button variant="quiet" icon={X} label="Remove {value.name}" onclick={onremove} />{/if}
    </span>
  </div>
  {#if isOpen}
    <ul>
      {#each parts as part (part.path.join("\n"))}<ValueRow
          value={part}
          {frame}
          {view}
          depth={depth + 1}
        />{/each}
      {#if value.children > limit}
        <li style:padding-left="{34 + 14 * depth}px">
          <button type="button" class="link" onclick={() => (limit *= 2)}>
            Show more of the {formatCount(value.children)}
          </button>
        </li>
      {/if}
    </ul>
  {/if}
</li>

<style>
  .row {
    display: flex;
    gap: var(--space-2);
    align-items: center;
    height: var(--control-height);
  }

  .row:hover {
    background: var(--surface-hover);
  }

  .name {
    display: flex;
    flex: 0 0 auto;
    gap: var(--space-1);
    align-items: center;
    min-width: 112px;
    max-width: 45%;
  }

  .leaf {
    display: block;
    padding-left: 16px;
  }

  .name[aria-expanded="true"] :global(svg) {
    rotate: 90deg;
  }

  .changed {
    color: var(--accent);
    font-weight: 600;
  }

  .type {
    flex: 1 1000 0;
    font-size: var(--text-small);
    text-align: right;
  }

  .actions {
    display: flex;
    flex: none;
    min-width: var(--control-height);
    opacity: 0;
  }

  .row:is(:hover, :focus-within) .actions {
    opacity: 1;
  }
</style>

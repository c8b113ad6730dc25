<script lang="ts">
  import type { DebugFrame } from "../../protocol/debug.ts";
  import { describePlace } from "../connection/place.ts";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import { notices } from "../state/notices.svelte.ts";

  const { frames, selected }: { frames: readonly DebugFrame[]; selected: number } = $props();
</script>

<h2 class="heading">Call stack</h2>
<ol aria-label="Call stack">
  {#each frames as { name, isInlined, file, line }, index (index)}
    <li>
      <button
        type="button"
        aria-current={index === selected}
        onclick={() => debug.selectFrame(index).catch(notices.error)}
      >
        <span class="mono truncate" title={name}>{name}</span>
        {#if isInlined}<span class="muted">inlined</span>{/if}
        <span class="place muted">{describePlace({ file, line })}</span>
      </button>
    </li>
  {/each}
</ol>

<style>
  button {
    display: flex;
    gap: var(--space-2);
    align-items: center;
    width: 100%;
    height: var(--row-height);
    padding: 0 var(--space-3);
  }

  button:hover {
    background: var(--surface-hover);
  }

  button[aria-current="true"] {
    background: var(--accent-soft);
  }

  .place {
    margin-left: auto;
    white-space: nowrap;
  }
</style>

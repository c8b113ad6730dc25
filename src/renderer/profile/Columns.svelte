<!-- The frame that the profiler's panels share: a toolbar, and under it figures beside a picture. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Toolbar from "../widgets/Toolbar.svelte";

  interface Props {
    label: string;
    toolbar: Snippet;
    side?: Snippet;
    /** The side's share of the width. */
    sideWidth?: string;
    children: Snippet;
  }

  const { label, toolbar, side, sideWidth = "clamp(330px, 36%, 440px)", children }: Props = $props();
</script>

<div class="panel">
  <Toolbar {label}>{@render toolbar()}</Toolbar>
  <div class="columns">
    {#if side}
      <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
      <div class="side" role="group" aria-label="{label} details" tabindex="0" style:width={sideWidth}>
        {@render side()}
      </div>
    {/if}
    <div class="main">{@render children()}</div>
  </div>
</div>

<style>
  .panel {
    display: flex;
    flex-direction: column;
    height: 100%;
  }

  .columns {
    display: flex;
    flex: 1;
    min-height: 0;
  }

  .side {
    flex: none;
    overflow: auto;
    border-right: 1px solid var(--border);
  }

  .main {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
  }

  .main > :global([role="img"]) {
    width: auto;
    margin: var(--space-2) var(--space-3) var(--space-1) var(--space-2);
  }
</style>

<!-- The frame that the profiler's panels share: a toolbar, and under it figures beside a picture. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import { layout } from "../state/layout.svelte.ts";
  import Toolbar from "../widgets/Toolbar.svelte";

  interface Props {
    label: string;
    toolbar: Snippet;
    side?: Snippet;
    /** The side's share of the width. */
    sideWidth?: string;
    children: Snippet;
    /** What goes under the picture when the panel is maximised. */
    more?: Snippet;
  }

  const { label, toolbar, side, sideWidth = "clamp(330px, 36%, 440px)", children, more }: Props = $props();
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
    <div class="main">
      {@render children()}
      {#if more && layout.maximised === "dock"}<div class="more">{@render more()}</div>{/if}
    </div>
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

  .more {
    display: flex;
    flex: 0 1 45%;
    min-height: 0;
    border-top: 1px solid var(--border);
  }

  .more > :global(*) {
    flex: 1;
  }
</style>

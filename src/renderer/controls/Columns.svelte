<!-- The frame that the panels which measure share: a toolbar, and under it figures beside a picture. -->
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
    /** The side is short, so the picture then takes the whole width, above it. */
    isWide?: boolean;
  }

  const {
    label,
    toolbar,
    side,
    sideWidth = "clamp(330px, 36%, 440px)",
    children,
    more,
    isWide,
  }: Props = $props();

  const showsMore = $derived(more !== undefined && layout.maximised === "dock");
</script>

<div class="panel">
  <Toolbar {label}>{@render toolbar()}</Toolbar>
  <div
    class="columns"
    class:wide={isWide && side && layout.maximised === "dock"}
    style:--side={side ? sideWidth : "0px"}
  >
    {#if side}
      <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
      <div class="side" role="group" aria-label="{label} details" tabindex="0">{@render side()}</div>
    {/if}
    <div class="main">{@render children()}</div>
    {#if showsMore}<div class="more">{@render more?.()}</div>{/if}
  </div>
</div>

<style>
  .panel {
    display: flex;
    flex-direction: column;
    height: 100%;
  }

  .columns {
    display: grid;
    flex: 1;
    grid-template: "side main" minmax(0, 1fr) "side more" auto / var(--side) minmax(0, 1fr);
    min-height: 0;
  }

  /* Two charts would not fit beside the side. */
  @media (width < 1300px) {
    .columns {
      grid-template-areas: "side main" "more more";
    }
  }

  .columns.wide {
    grid-template-areas: "main main" "side more";
  }

  .wide:not(:has(.more)) {
    grid-template-areas: "main main" "side side";
  }

  .side {
    grid-area: side;
    overflow: auto;
    border-right: 1px solid var(--border);
  }

  .main {
    display: flex;
    flex-direction: column;
    grid-area: main;
    min-width: 0;
  }

  .more {
    display: flex;
    grid-area: more;
    height: 38vh;
    border-top: 1px solid var(--border);
  }

  .wide > :is(.side, .more) {
    height: auto;
    max-height: 38vh;
    border-top: 1px solid var(--border);
  }

  .more > :global(*) {
    flex: 1;
  }
</style>

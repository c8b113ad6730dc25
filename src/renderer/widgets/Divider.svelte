<!-- The draggable line between two paneforge panes. -->
<script lang="ts">
  import { PaneResizer } from "paneforge";

  const { label, hidden }: { label: string; hidden?: boolean } = $props();
</script>

<PaneResizer class="divider" aria-label={label} {hidden} />

<style>
  :global {
    .divider {
      position: relative;
      z-index: 5;
      flex: 0 0 1px;
      outline: 0;
      background: var(--border);
    }

    .divider::after {
      position: absolute;
      inset: 0 -3px;
      content: "";
    }

    /* The grip reaches only across the line. Past its ends it would let the pane around it scroll. */
    .divider[data-direction="vertical"]::after {
      inset: -3px 0;
    }

    .divider:is(:hover, :focus-visible, [data-active="pointer"]) {
      background: var(--accent);
      box-shadow: 0 0 0 0.5px var(--accent);
    }
  }
</style>

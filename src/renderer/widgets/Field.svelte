<!-- One row of a form: a caption, and controls that share the rest of the width. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  const { label, hint, mono, children }: { label: string; hint?: string; mono?: boolean; children: Snippet } =
    $props();
</script>

<div class="field">
  <span class="truncate muted" class:mono title={hint ?? label}>{label}</span>
  <div class="controls">{@render children()}</div>
</div>

<style>
  .field {
    display: grid;
    grid-template-columns: var(--caption-width, 68px) minmax(0, 1fr);
    gap: var(--space-2);
    align-items: center;
    min-height: calc(var(--control-height) + var(--space-1));
  }

  .controls {
    display: flex;
    gap: var(--space-1);
    align-items: center;
  }

  /* A figure can wrap below its control, while the caption stays beside that. */
  .field:has(:global(output)) {
    padding-block: calc(var(--space-1) / 2);

    &,
    .controls {
      align-items: start;
    }

    > span {
      line-height: var(--control-height);
    }
  }

  .controls > :global(:not(button)) {
    flex: 1 1 0;
    min-width: 0;
  }

  .controls > :global([type="range"] + label) {
    flex: 0 0 auto;
    min-width: 52px;
    max-width: 70%;
  }

  .controls > :global([type="range"] + label input) {
    field-sizing: content;
  }
</style>

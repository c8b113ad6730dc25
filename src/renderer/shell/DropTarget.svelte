<!-- Takes files dropped anywhere on the window, before the editor can paste them as text. -->
<script lang="ts">
  import FileDown from "@lucide/svelte/icons/file-down";
  import { openDropped } from "../actions/opening.ts";
  import { notices } from "../state/notices.svelte.ts";
  import EmptyState from "../widgets/EmptyState.svelte";

  let isOver = $state(false);

  function claims(event: DragEvent): boolean {
    if (!event.dataTransfer?.types.includes("Files")) return false;
    event.preventDefault();
    event.stopPropagation();
    return true;
  }

  function drop(event: DragEvent): void {
    isOver = false;
    const buffer = (event.target as Element).closest<HTMLElement>("[data-buffer]")?.dataset.buffer;
    if (claims(event)) openDropped([...(event.dataTransfer?.files ?? [])], buffer).catch(notices.error);
  }
</script>

<svelte:window
  ondragovercapture={(event) => (isOver = claims(event))}
  ondragleavecapture={(event) => (isOver &&= event.relatedTarget !== null)}
  ondropcapture={drop}
/>

{#if isOver}
  <div>
    <EmptyState
      icon={FileDown}
      title="Drop to open"
      hint="An experiment or a kernel opens. A data file replaces the input that it suits, or becomes a new buffer."
    />
  </div>
{/if}

<style>
  div {
    position: fixed;
    inset: var(--space-2);
    z-index: 40;
    border: 2px dashed var(--accent);
    border-radius: var(--radius-large);
    background: color-mix(in srgb, var(--surface) 92%, transparent);
    pointer-events: none;
  }
</style>

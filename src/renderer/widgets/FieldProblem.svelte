<!-- Says what is wrong with a field's text, just under it. It floats, so that no panel clips it or moves for it. -->
<script lang="ts">
  import ToneIcon from "./ToneIcon.svelte";

  const { field, message }: { field: HTMLElement; message: string } = $props();

  const GAP = 4;

  function place(note: HTMLElement): () => void {
    const follow = (): void => {
      const { left, top, bottom } = field.getBoundingClientRect();
      const fitsBelow = bottom + GAP + note.offsetHeight < innerHeight;
      note.style.left = `${Math.min(left, innerWidth - note.offsetWidth - GAP)}px`;
      note.style.top = `${fitsBelow ? bottom + GAP : top - GAP - note.offsetHeight}px`;
    };
    note.showPopover();
    follow();
    addEventListener("scroll", follow, true);
    return () => removeEventListener("scroll", follow, true);
  }
</script>

<div popover="manual" role="alert" {@attach place}><ToneIcon tone="error" />{message}</div>

<style>
  div:popover-open {
    display: flex;
    gap: 6px;
    width: max-content;
    max-width: 300px;
    margin: 0;
    padding: 5px var(--space-2);
    inset: auto;
    border: 0;
    border-radius: var(--radius);
    background: var(--surface-raised);
    box-shadow: var(--shadow);
    color: var(--text);
    font: var(--text-normal) / 16px var(--font-sans);
    text-align: left;
    white-space: normal;
    pointer-events: none;
  }

  div > :global(svg) {
    margin-top: 1px;
  }
</style>

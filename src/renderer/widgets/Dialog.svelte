<!-- A modal dialog, open for as long as it is mounted. -->
<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import type { Snippet } from "svelte";
  import Button from "./Button.svelte";

  interface Props {
    title: string;
    onclose: () => void;
    width?: string;
    /** Leaves out the header and the padding. */
    bare?: boolean;
    children: Snippet;
    /** Buttons. */
    footer?: Snippet;
  }

  const { title, onclose, width = "440px", bare = false, children, footer }: Props = $props();

  function show(dialog: HTMLDialogElement): () => void {
    const opener = document.activeElement;
    dialog.showModal();
    dialog.querySelector<HTMLElement>("[data-autofocus], input:not([type=radio]:not(:checked))")?.focus();
    return () => {
      dialog.close();
      if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus();
    };
  }

  function cancel(event: Event): void {
    if (event.target !== event.currentTarget) return;
    event.preventDefault();
    onclose();
  }
</script>

<dialog aria-label={title} style:width oncancel={cancel} onpointerdown={cancel} {@attach show}>
  {#if !bare}
    <header>
      <h2>{title}</h2>
      <Button variant="quiet" icon={X} label="Close" onclick={onclose} />
    </header>
  {/if}
  <div class="body" class:bare>{@render children()}</div>
  {#if footer}<footer>{@render footer()}</footer>{/if}
</dialog>

<style>
  dialog[open] {
    display: flex;
    flex-direction: column;
    max-width: calc(100vw - 48px);
    max-height: 90vh;
    margin-top: 6vh;
    padding: 0;
    overflow: hidden;
    border: 0;
    border-radius: var(--radius-large);
    background: var(--surface-chrome);
    box-shadow: var(--shadow);
    color: inherit;
  }

  dialog::backdrop {
    background: var(--scrim);
  }

  header {
    display: flex;
    align-items: center;
    justify-content: space-between;
    padding: var(--space-3) var(--space-3) var(--space-2) var(--space-4);
  }

  h2 {
    font-size: var(--text-large);
    font-weight: 600;
  }

  .body {
    padding: var(--space-1) var(--space-4) var(--space-4);
    overflow: auto;
  }

  .bare {
    padding: 0;
  }

  footer {
    display: flex;
    gap: var(--space-2);
    justify-content: flex-end;
    padding: var(--space-3) var(--space-4);
    border-top: 1px solid var(--border);
  }
</style>

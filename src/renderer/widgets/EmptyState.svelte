<!-- Fills a panel that has nothing to show, and says what to do next. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Icon } from "./types.ts";

  interface Props {
    icon?: Icon;
    title: string;
    hint?: string;
    /** Buttons. */
    children?: Snippet;
  }

  const { icon: Glyph, title, hint, children }: Props = $props();
</script>

<div class="empty">
  {#if Glyph}<Glyph size={22} strokeWidth={1.5} />{/if}
  <p class="title">{title}</p>
  {#if hint}<p class="hint">{hint}</p>{/if}
  {#if children}<div class="actions">{@render children()}</div>{/if}
</div>

<style>
  .empty {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: var(--space-1);
    align-items: center;
    justify-content: safe center;
    height: 100%;
    padding: var(--space-3) var(--space-4);
    overflow: auto;
    color: var(--text-muted);
    text-align: center;
  }

  .title {
    margin-top: var(--space-1);
    color: var(--text);
    font-weight: 550;
  }

  .hint {
    max-width: 52ch;
    text-wrap: balance;
  }

  .actions {
    display: flex;
    flex-wrap: wrap;
    gap: var(--space-2);
    justify-content: center;
    margin-top: var(--space-2);
  }
</style>

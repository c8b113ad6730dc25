<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import { notices } from "../state/notices.svelte.ts";
  import type { Notice } from "../state/notices.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import ToneIcon from "../widgets/ToneIcon.svelte";

  function act(notice: Notice): void {
    notices.dismiss(notice);
    notice.action?.run();
  }
</script>

<section aria-label="Notices" aria-live="polite">
  {#each notices.shown as notice (notice)}
    <div class="notice">
      <ToneIcon tone={notice.isError ? "error" : "note"} />
      <div class="text">
        <p>{notice.text}</p>
        {#if notice.help}<p class="muted">help: {notice.help}</p>{/if}
      </div>
      {#if notice.action}<Button onclick={() => act(notice)}>{notice.action.label}</Button>{/if}
      <Button variant="quiet" icon={X} label="Dismiss" onclick={() => notices.dismiss(notice)} />
    </div>
  {/each}
</section>

<style>
  section {
    position: fixed;
    right: var(--space-3);
    bottom: 38px;
    z-index: 20;
    display: grid;
    gap: var(--space-2);
    justify-items: end;
  }

  .notice {
    display: flex;
    gap: var(--space-2);
    max-width: 480px;
    padding: 6px 6px 6px var(--space-3);
    border-radius: var(--radius-large);
    background: var(--surface-raised);
    box-shadow: var(--shadow);
  }

  .notice > :global(svg) {
    margin-top: 5px;
  }

  .text {
    padding: 3px 0;
    overflow-wrap: anywhere;
  }
</style>

<!-- Notices take room at the foot of the sidebar, so that they cover nothing. -->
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
    <div class="notice" class:error={notice.isError}>
      <ToneIcon tone={notice.isError ? "error" : "note"} />
      <div class="text">
        <p>{notice.text}</p>
        {#if notice.help}<p class="muted">help: {notice.help}</p>{/if}
        {#if notice.action}<Button onclick={() => act(notice)}>{notice.action.label}</Button>{/if}
      </div>
      <Button variant="quiet" icon={X} label="Dismiss" onclick={() => notices.dismiss(notice)} />
    </div>
  {/each}
</section>

<style>
  section {
    max-height: 50vh;
    overflow: auto;
  }

  .notice {
    display: flex;
    gap: var(--space-2);
    padding: 6px 6px 6px var(--space-3);
    border-top: 1px solid var(--border-strong);
    background: var(--surface-raised);
    box-shadow: inset 2px 0 var(--series-2);
  }

  .error {
    box-shadow: inset 2px 0 var(--error);
  }

  .notice > :global(svg) {
    margin-top: 5px;
  }

  .text {
    display: grid;
    flex: 1;
    gap: var(--space-1);
    justify-items: start;
    padding: 3px 0;
    overflow-wrap: anywhere;
  }
</style>

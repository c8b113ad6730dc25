<script lang="ts">
  import { describeGain, describeWinner, isClearWinner } from "../../charts/wording.ts";
  import type { Tuned } from "../../protocol/profile.ts";
  import Button from "../widgets/Button.svelte";
  import { sweeper } from "./sweeper.svelte.ts";

  const { best }: { best: Tuned } = $props();
</script>

<section aria-label="Best variant">
  <div>
    <p><strong>{describeWinner(best)}</strong></p>
    <p class="muted">{describeGain(best)}</p>
  </div>
  {#if isClearWinner(best)}
    <Button
      variant="primary"
      disabled={sweeper.applied || sweeper.result.stale}
      onclick={() => sweeper.apply()}
    >
      {sweeper.applied ? "Applied" : "Apply"}
    </Button>
  {/if}
</section>

<style>
  section {
    display: flex;
    gap: var(--space-3);
    align-items: center;
    justify-content: space-between;
    padding: var(--space-2) var(--space-2) var(--space-2) var(--space-3);
    border-bottom: 1px solid var(--border);
    background: var(--surface-chrome);
  }

  strong {
    font-weight: 600;
  }
</style>

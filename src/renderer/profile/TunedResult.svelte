<script lang="ts">
  import { describeRatio } from "../../charts/wording.ts";
  import { formatDuration } from "../../protocol/format.ts";
  import type { Tuning } from "../../protocol/profile.ts";
  import Button from "../widgets/Button.svelte";
  import { sweeper } from "./sweeper.svelte.ts";
  import VerdictBadge from "./VerdictBadge.svelte";

  const { best }: { best: NonNullable<Tuning["best"]> } = $props();

  const { base, challenger, comparison } = $derived(best.race);
  const differs = $derived(best.edits.length > 0 || challenger.device.name !== base.device.name);
</script>

<section aria-label="Best variant">
  <div>
    <p>
      <strong>Best: {best.label}</strong>
      {#if differs}<VerdictBadge verdict={comparison.verdict} />{/if}
    </p>
    <p class="muted">
      {#if differs}
        Measured afresh: {formatDuration(challenger.medianNs)} against {formatDuration(base.medianNs)},
        {describeRatio(comparison)}
      {:else}
        The experiment has these settings already: {formatDuration(challenger.medianNs)}
      {/if}
    </p>
  </div>
  {#if differs}
    <Button
      variant={comparison.verdict === "faster" ? "primary" : "default"}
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

<script lang="ts">
  import { FIGURE_NOTES } from "../../charts/captions.ts";
  import { formatInterval } from "../../charts/parts.ts";
  import { factsOf } from "../../charts/wording.ts";
  import { formatDuration, formatPercent } from "../../protocol/format.ts";
  import type { Peaks, StepProfile } from "../../protocol/profile.ts";
  import { layout } from "../state/layout.svelte.ts";
  import Stat from "../widgets/Stat.svelte";

  const { step, peaks }: { step: StepProfile; peaks: Peaks | undefined } = $props();

  /** With room to spare, what the tooltips say is written out. */
  const isSpelledOut = $derived(layout.maximised === "dock");
</script>

<div class="stats">
  <Stat
    label={step.runs > 1 ? "Median of one run" : "Median"}
    value={formatDuration(step.medianNs)}
    detail="95%: {formatInterval(step)}"
    note={FIGURE_NOTES.Median}
  />
  <Stat label="Min" value={formatDuration(step.minNs)} note={FIGURE_NOTES.Min} />
  <Stat label="p95" value={formatDuration(step.p95Ns)} note={FIGURE_NOTES.p95} />
  <Stat label="Noise" value={formatPercent(step.noise)} note={FIGURE_NOTES.Noise} />
</div>
<dl class:spelled={isSpelledOut}>
  {#each isSpelledOut ? ["Median", "Min", "p95", "Noise"] : [] as name (name)}
    <dt class="muted">{name}</dt>
    <dd class="muted">{FIGURE_NOTES[name]}</dd>
  {/each}
  {#each factsOf(step, peaks) as [name, text] (name)}
    <dt class="muted" class:explained={!isSpelledOut} title={FIGURE_NOTES[name]}>{name}</dt>
    <dd>
      {text}{#if isSpelledOut}<p class="muted">{FIGURE_NOTES[name]}</p>{/if}
    </dd>
  {/each}
</dl>

<style>
  .stats {
    display: flex;
    gap: var(--space-2);
    justify-content: space-between;
    padding: var(--space-2) var(--space-3);
  }

  dl {
    display: grid;
    grid-template-columns: max-content 1fr;
    gap: var(--space-1) var(--space-3);
    padding: 0 var(--space-3) var(--space-2);
  }

  .spelled {
    row-gap: var(--space-2);
  }
</style>

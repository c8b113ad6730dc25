<script lang="ts">
  import { formatInterval } from "../../charts/parts.ts";
  import { factsOf } from "../../charts/wording.ts";
  import { formatDuration, formatPercent } from "../../protocol/format.ts";
  import type { Peaks, StepProfile } from "../../protocol/profile.ts";
  import Stat from "../widgets/Stat.svelte";

  const { step, peaks }: { step: StepProfile; peaks: Peaks | undefined } = $props();
</script>

<div class="stats">
  <Stat
    label={step.runs > 1 ? "Median of one run" : "Median"}
    value={formatDuration(step.medianNs)}
    detail="95%: {formatInterval(step)}"
  />
  <Stat label="Min" value={formatDuration(step.minNs)} />
  <Stat label="p95" value={formatDuration(step.p95Ns)} />
  <Stat label="Noise" value={formatPercent(step.noise)} />
</div>
<dl>
  {#each factsOf(step, peaks) as [name, text] (name)}
    <dt class="muted">{name}</dt>
    <dd>{text}</dd>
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
</style>

<script lang="ts">
  import { formatInterval } from "../../charts/parts.ts";
  import { describePlacing, placeOnRoofline } from "../../charts/roofline.ts";
  import { describeSampling, describeWork } from "../../charts/wording.ts";
  import { formatDuration, formatPercent, formatRate, formatRatio } from "../../protocol/format.ts";
  import type { Peaks, StepProfile } from "../../protocol/profile.ts";
  import Stat from "../widgets/Stat.svelte";

  const { step, peaks }: { step: StepProfile; peaks: Peaks | undefined } = $props();

  const placing = $derived(peaks && placeOnRoofline(step, peaks));
  const facts = $derived(
    [
      ["Sampling", describeSampling(step)],
      [
        "Rates",
        [
          formatRate(step.elementsPerSecond, "elements"),
          step.bytesPerSecond && formatRate(step.bytesPerSecond, "B"),
          step.flopsPerSecond && formatRate(step.flopsPerSecond, "FLOP"),
        ]
          .filter(Boolean)
          .join(" · "),
      ],
      ["Counted", step.work && describeWork(step.work)],
      ["Roofline", placing && describePlacing(placing)],
      [
        "On the CPU",
        step.cpuNs &&
          `${formatDuration(step.cpuNs)} in one thread, ${formatRatio(step.cpuNs / step.medianNs)} this time`,
      ],
    ].filter(([, text]) => text),
  );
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
  {#each facts as [name, text] (name)}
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

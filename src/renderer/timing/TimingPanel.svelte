<!-- The Timing panel: one sample for each ordinary run, so that a change shows without a full profile. -->
<script lang="ts">
  import Timer from "@lucide/svelte/icons/timer";
  import { formatDuration, formatRate } from "../../protocol/format.ts";
  import CommandButton from "../controls/CommandButton.svelte";
  import { theme } from "../design/theme.svelte.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Chart from "../widgets/Chart.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Stat from "../widgets/Stat.svelte";
  import { trailing } from "../widgets/trailing.svelte.ts";
  import { runsChart, stagesChart } from "./charts.ts";
  import { totalsOf } from "./totals.ts";

  const MOST_IN_LEGEND = 8;

  /** The charts lag a little, so that the viewer draws first and they do not redraw for every frame of a simulation. */
  const CHART_DELAY_MS = 200;

  const timings = trailing(() => runner.timings, CHART_DELAY_MS);
  const phases = trailing(() => runner.result?.phases, CHART_DELAY_MS);
  const totals = $derived(runner.result && totalsOf(runner.result));
</script>

{#if runner.result && totals}
  <div class="timing">
    <div class="figures">
      <Stat
        label={totals.wallClock ? "Wall time" : "Device time"}
        value={formatDuration(totals.timeNs)}
        note="All the steps of the last run. It is one sample: Profile takes many."
      />
      <Stat
        label="Buffer traffic, estimated"
        value={formatRate(totals.bytesPerSecond, "B")}
        note="The bound buffers' sizes over that time, as if each byte were touched once. Profile counts the real accesses."
      />
      <Stat
        label="Throughput"
        value={formatRate(totals.invocationsPerSecond, "threads")}
        note="The invocations of all steps, over that time."
      />
    </div>
    <figure>
      <figcaption>
        <span
          class="explained"
          title="Each bar is one run, with the newest on the right. A first run often includes the driver's own compile."
        >
          Device time, by run
        </span>
        {#each runner.result.steps.length > 1 ? runner.result.steps.slice(0, MOST_IN_LEGEND) : [] as { label }, step (step)}
          <span class="key" style:--color={theme.series(step)}>{label}</span>
        {/each}
      </figcaption>
      <Chart label="Time of each run" config={runsChart(timings.current)} />
    </figure>
    <figure>
      <figcaption
        class="explained"
        title="Only Dispatch is the kernel's own work. The rest prepares it, and is skipped when nothing has changed."
      >
        The last run's stages, by the wall clock
      </figcaption>
      <Chart label="Time in each stage of the last run" config={stagesChart(phases.current ?? [])} />
    </figure>
  </div>
{:else}
  <EmptyState icon={Timer} title="Nothing has run yet" hint="Each run's time on the device is charted here.">
    {#if workbench.step}<CommandButton id="run">Run the experiment</CommandButton>{/if}
  </EmptyState>
{/if}

<style>
  .timing {
    display: grid;
    grid-template: minmax(0, 1fr) / 140px minmax(0, 3fr) minmax(236px, 2fr);
    gap: var(--space-5);
    height: 100%;
    padding: 10px var(--space-4) var(--space-1) var(--space-3);
  }

  .figures {
    display: grid;
    grid-auto-rows: minmax(min-content, 56px);
  }

  figure {
    display: flex;
    flex-direction: column;
    gap: var(--space-1);
  }

  .key::before {
    content: "";
    display: inline-block;
    width: 8px;
    height: 8px;
    margin-right: var(--space-1);
    border-radius: 2px;
    background: var(--color);
  }

  figcaption {
    display: flex;
    flex-wrap: wrap;
    column-gap: var(--space-3);
    color: var(--text-muted);
    font-size: var(--text-small);
  }
</style>

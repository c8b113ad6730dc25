<script lang="ts">
  import Scale from "@lucide/svelte/icons/scale";
  import { formatInterval } from "../../charts/parts.ts";
  import { samplesChart } from "../../charts/samples.ts";
  import {
    caveatSuffix,
    describeOutputs,
    describeRaceVerdict,
    describeRounds,
    describeSpeedInterval,
    describeUnfairness,
  } from "../../charts/wording.ts";
  import { formatDuration } from "../../protocol/format.ts";
  import CommandButton from "../controls/CommandButton.svelte";
  import { theme } from "../design/theme.svelte.ts";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Stat from "../widgets/Stat.svelte";
  import type { ExportableChart } from "../widgets/types.ts";
  import Caveats from "./Caveats.svelte";
  import ChallengerPicker from "./ChallengerPicker.svelte";
  import Columns from "../controls/Columns.svelte";
  import ExportMenu from "./ExportMenu.svelte";
  import Figure from "./Figure.svelte";
  import { racer } from "./racer.svelte.ts";
  import RatioGauge from "./RatioGauge.svelte";
  import TimeLimit from "./TimeLimit.svelte";
  import Working from "../controls/Working.svelte";

  let chart: ExportableChart | undefined = $state();
  const race = $derived(racer.result.value);
</script>

{#snippet figures()}
  {#if race}
    <div class="summary">
      <Stat
        label="The challenger is"
        value={describeRaceVerdict(race)}
        detail="99% interval {describeSpeedInterval(race.comparison)}; {describeRounds(race)}"
        note="Each round times both sides. This is the median of the rounds' ratios, and under 3% counts as the same."
      />
      {#if race.unfairBecause}<p class="different">{describeUnfairness(race)}</p>{/if}
      <p class={race.outputs === "different" ? "different" : "muted"}>{describeOutputs(race)}</p>
      <RatioGauge comparison={race.comparison} />
      <dl>
        {#each [race.base, race.challenger] as side, index (index)}
          <dt class="truncate" title={side.label}>
            <i style:background="var(--series-{index + 1})"></i>{side.label}{caveatSuffix(side.caveat)}
          </dt>
          <dd>{formatDuration(side.medianNs)}</dd>
          <dd class="muted">{formatInterval(side)}</dd>
        {/each}
      </dl>
    </div>
  {/if}
{/snippet}

<Columns label="Compare" side={race && figures}>
  {#snippet toolbar()}
    {#if racer.running}
      <Working />
    {:else}
      <CommandButton id="race" label="Time the experiment and the challenger in turns" icon={Scale}>
        Compare
      </CommandButton>
      <ChallengerPicker />
      <TimeLimit bind:seconds={racer.maxSeconds} />
      {#if race}
        <Caveats
          device={race.base.device}
          clock={race.base.clock}
          shaders={[race.base.caveat, race.challenger.caveat]}
          stale={racer.result.stale}
        />
        <span class="spacer"></span>
        <ExportMenu result={{ race }} {chart} chartName="race" />
      {/if}
    {/if}
  {/snippet}

  {#if race}
    <Figure
      name="race"
      bind:this={chart}
      label="Samples of both sides"
      config={samplesChart([race.base, race.challenger], theme)}
    />
  {:else}
    <EmptyState
      icon={Scale}
      title={racer.running ? "Comparing…" : "No comparison yet"}
      hint="Choose a setting, another kernel or another experiment, then press Compare. The two take turns on the device, so a busy machine slows both alike."
    />
  {/if}
</Columns>

<style>
  .summary {
    display: grid;
    gap: var(--space-2);
    padding: var(--space-2) var(--space-3);
  }

  dl {
    display: grid;
    grid-template-columns: minmax(0, 1fr) max-content max-content;
    gap: var(--space-1) var(--space-3);
  }

  dd {
    text-align: right;
  }

  i {
    display: inline-block;
    width: 8px;
    height: 8px;
    margin-right: 6px;
    border-radius: 2px;
  }

  .different {
    color: var(--error);
  }
</style>

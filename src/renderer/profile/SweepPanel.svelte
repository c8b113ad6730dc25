<script lang="ts">
  import ChartSpline from "@lucide/svelte/icons/chart-spline";
  import Play from "@lucide/svelte/icons/play";
  import Target from "@lucide/svelte/icons/target";
  import { onMount } from "svelte";
  import { sweepHeatMap } from "../../charts/sweep-heat-map.ts";
  import { type Metric, sweepLinesChart } from "../../charts/sweep-lines.ts";
  import { describeOutcomes } from "../../charts/wording.ts";
  import CommandButton from "../controls/CommandButton.svelte";
  import { theme } from "../design/theme.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Segmented from "../widgets/Segmented.svelte";
  import Select from "../widgets/Select.svelte";
  import type { ExportableChart, Option } from "../widgets/types.ts";
  import AxisList from "./AxisList.svelte";
  import Caveats from "./Caveats.svelte";
  import Columns from "../controls/Columns.svelte";
  import ExportMenu from "./ExportMenu.svelte";
  import Figure from "./Figure.svelte";
  import { sweeper, type SweepView } from "./sweeper.svelte.ts";
  import TunedResult from "./TunedResult.svelte";
  import VariantTable from "./VariantTable.svelte";
  import Working from "../controls/Working.svelte";

  const MOST_REASONS = 20;
  const METRICS: Option<Metric>[] = [
    { value: "time", label: "Time" },
    { value: "rate", label: "Rate" },
  ];

  let chart: ExportableChart | undefined = $state();
  const sweep = $derived(sweeper.sweep);
  const best = $derived(sweeper.result.value?.best);
  const dimensions = $derived(
    sweep?.dimensions.map(({ label }, value) => ({ label: `by ${label}`, value })) ?? [],
  );
  // A search visits few combinations, in an order that only the table shows. Coarsening moves its times most.
  const wantedView = $derived(sweeper.view ?? (sweep?.isSearch ? "table" : "lines"));
  const wantedAcross = $derived(
    sweeper.across ??
      (sweep?.isSearch ? sweep.dimensions.findIndex(({ label }) => label.startsWith("coarsen")) : 0),
  );
  const across = $derived(wantedAcross >= 0 && wantedAcross < dimensions.length ? wantedAcross : 0);
  const view = $derived(wantedView === "heat-map" && dimensions.length < 2 ? "lines" : wantedView);
  const views: Option<SweepView>[] = $derived([
    { value: "lines", label: "Lines" },
    { value: "heat-map", label: "Heat map", disabled: dimensions.length < 2 },
    { value: "table", label: "Table" },
  ]);
  /** Variants that share a reason are listed together, the wrong ones first. */
  const failures = $derived.by(() => {
    const groups: { status: string; reason: string; labels: string[] }[] = [];
    for (const point of sweep?.points ?? []) {
      if (point.status === "measured") continue;
      const group = groups.find(({ reason }) => reason === point.reason);
      if (group) group.labels.push(point.label);
      else if (groups.length < MOST_REASONS) groups.push({ ...point, labels: [point.label] });
    }
    return groups.sort((a, b) => b.status.localeCompare(a.status));
  });

  onMount(() => void sweeper.findUnfinished());
</script>

{#snippet table()}{#if sweep}<VariantTable {sweep} />{/if}{/snippet}

<Columns label="Sweep" isWide more={sweep?.points.length && view !== "table" ? table : undefined}>
  {#snippet toolbar()}
    {#if sweeper.running}
      <Working fraction={sweep && sweep.points.length / sweep.pointCount} />
    {:else}
      <CommandButton id="sweep" label="Check and time every variant" icon={ChartSpline}>Sweep</CommandButton>
      <CommandButton id="tune" label="Find the fastest variant that gives the same output" icon={Target}>
        Tune
      </CommandButton>
      {#if sweeper.resumable}
        <CommandButton id="resume-sweep" label="Go on from where it stopped" icon={Play}>
          Resume
        </CommandButton>
      {/if}
      {#if sweep}<Caveats
          device={sweep.device}
          shaders={sweep.points.map((point) => (point.status === "measured" ? point.caveat : undefined))}
          stale={sweeper.result.stale && !sweeper.applied}
        />{/if}
      <span class="spacer"></span>
    {/if}
    {#if sweep}
      {#if view !== "table"}
        <Select label="What to plot" options={METRICS} bind:value={sweeper.metric} />
        {#if dimensions.length > 1}
          <Select
            label="Horizontal axis"
            options={dimensions}
            value={across}
            onchange={(index) => (sweeper.across = index)}
          />
        {/if}
      {/if}
      <Segmented label="View" options={views} value={view} onchange={(next) => (sweeper.view = next)} />
      <ExportMenu
        result={{ sweep }}
        {chart}
        chartName={view === "heat-map" ? "sweep-heat-map" : "sweep-lines"}
      />
    {/if}
  {/snippet}

  {#snippet side()}
    {#if best}<TunedResult {best} />{/if}
    {#if workbench.experiment}<AxisList experiment={workbench.experiment} />{/if}
    {#if sweep}
      <div class="outcomes">
        <p role="status">{describeOutcomes(sweep)}</p>
        {#each sweep.notes ?? [] as note (note)}<p class="muted">{note}</p>{/each}
        {#each failures as { status, reason, labels } (reason)}
          <p class="muted">
            <span class={status}>
              {labels[0]}{labels.length > 1 ? ` and ${labels.length - 1} more` : ""} ({status})
            </span>: {reason}
          </p>
        {/each}
      </div>
    {/if}
  {/snippet}

  {#if !sweep || sweep.points.length === 0}
    <EmptyState
      icon={ChartSpline}
      title={sweeper.running ? "Checking the first variant…" : "No sweep yet"}
      hint="Tune needs no set-up: it tries coarsening, workgroups and constant arguments. Or add axes, to sweep or tune those. A variant counts only if its output is right."
    />
  {:else if view === "table"}
    <VariantTable {sweep} />
  {:else if view === "lines"}
    <Figure
      bind:this={chart}
      name="sweep-lines"
      label="Sweep lines"
      config={sweepLinesChart(sweep, across, sweeper.metric, theme)}
    />
  {:else}
    <Figure
      bind:this={chart}
      name="sweep-heat-map"
      label="Sweep heat map"
      config={sweepHeatMap(sweep, [across, across === 0 ? 1 : 0], sweeper.metric, theme)}
    />
  {/if}
</Columns>

<style>
  .outcomes {
    display: grid;
    gap: var(--space-1);
    padding: var(--space-2) var(--space-3);
    border-top: 1px solid var(--border);
    overflow-wrap: anywhere;
  }

  .wrong {
    color: var(--error);
  }

  .skipped {
    color: var(--text);
  }
</style>

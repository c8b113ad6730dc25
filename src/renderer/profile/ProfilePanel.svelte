<!--
  The profiler's four panels are in this folder: Profile, Sweep, Compare and History. Their results live in
  .svelte.ts files, because a hidden panel is unmounted. This panel shows one profile's figures and charts.
-->
<script lang="ts">
  import Gauge from "@lucide/svelte/icons/gauge";
  import ScanSearch from "@lucide/svelte/icons/scan-search";
  import type { ChartConfiguration } from "chart.js";
  import { rooflineChart } from "../../charts/roofline.ts";
  import { samplesChart } from "../../charts/samples.ts";
  import { timelineChart } from "../../charts/timeline.ts";
  import { caveatOf } from "../../protocol/profile.ts";
  import CommandButton from "../controls/CommandButton.svelte";
  import { theme } from "../design/theme.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Checkbox from "../widgets/Checkbox.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Segmented from "../widgets/Segmented.svelte";
  import Select from "../widgets/Select.svelte";
  import type { ExportableChart, Option } from "../widgets/types.ts";
  import Caveats from "./Caveats.svelte";
  import Columns from "../controls/Columns.svelte";
  import ExportMenu from "./ExportMenu.svelte";
  import Figure from "./Figure.svelte";
  import { profiler, type ProfileView } from "./profiler.svelte.ts";
  import StepFigures from "./StepFigures.svelte";
  import StepTable from "./StepTable.svelte";
  import TimeLimit from "./TimeLimit.svelte";
  import Working from "../controls/Working.svelte";

  const VIEWS: Option<ProfileView>[] = [
    { value: "samples", label: "Samples" },
    { value: "timeline", label: "Timeline" },
    { value: "roofline", label: "Roofline" },
  ];

  let chart: ExportableChart | undefined = $state();
  const profile = $derived(profiler.result.value);
  const selected = $derived(Math.min(workbench.stepIndex, (profile?.steps.length ?? 1) - 1));
  const step = $derived(profile?.steps[selected]);
  const figure = $derived(figureOf(profiler.view));

  function figureOf(
    name: ProfileView,
  ): { name: ProfileView; label: string; config: ChartConfiguration } | undefined {
    if (!profile || !step) return undefined;
    const [label, config] = {
      samples: () => [`Samples of ${step.label}`, samplesChart([step], theme)] as const,
      timeline: () => ["Timeline of the first run", timelineChart(profile.timeline, theme)] as const,
      roofline: () =>
        ["Roofline", profile.peaks && rooflineChart(profile.steps, profile.peaks, theme)] as const,
    }[name]();
    return config && { name, label, config: config as ChartConfiguration };
  }
</script>

{#snippet otherCharts()}
  {#each VIEWS.filter(({ value }) => value !== profiler.view) as { value } (value)}
    {@const other = figureOf(value)}
    {#if other}<Figure {...other} />{/if}
  {/each}
{/snippet}

{#snippet figures()}
  {#if profile && step}
    <StepFigures {step} peaks={profile.peaks} />
    {#if step.work?.lines.length}
      <p>
        <Checkbox label="Show how often each line ran, in the editor" bind:checked={profiler.showsHeat} />
      </p>
    {/if}
    <p><CommandButton id="analyze" icon={ScanSearch}>Why is it slow?</CommandButton></p>
    {#each profile.notes as note (note)}<p class="muted">{note}</p>{/each}
    {#if profile.steps.length > 1 || step.runs > 1}<StepTable {profile} {selected} />{/if}
  {/if}
{/snippet}

<Columns
  label="Profile"
  sideWidth="clamp(376px, 38%, 460px)"
  side={profile && figures}
  more={profile && otherCharts}
>
  {#snippet toolbar()}
    {#if profiler.running}
      <Working />
    {:else}
      <CommandButton id="profile" label="Profile the experiment" icon={Gauge}>Measure</CommandButton>
      <TimeLimit bind:seconds={profiler.maxSeconds} />
      {#if profile && profile.steps.length > 1}
        <Select
          label="Step"
          width="116px"
          options={profile.steps.map(({ label }, value) => ({ value, label: `${value + 1}. ${label}` }))}
          value={selected}
          onchange={(index) => workbench.selectStep(index)}
        />
      {/if}
      {#if profile}<Caveats
          shaders={[...profile.steps.map(caveatOf), profile.spilled && "spilled"]}
          device={profile.device}
          clock={profile.total.clock}
          stale={profiler.result.stale}
        />{/if}
      <span class="spacer"></span>
    {/if}
    {#if profile}
      <Segmented label="Chart" options={VIEWS} bind:value={profiler.view} />
      <ExportMenu
        result={{ profile }}
        {chart}
        chartName={profiler.view}
        part={profiler.view === "samples" && profile.steps.length > 1 ? `step ${selected + 1}` : undefined}
      />
    {/if}
  {/snippet}

  {#if !profile || !step}
    <EmptyState
      icon={Gauge}
      title={profiler.running ? "Sampling…" : "No profile yet"}
      hint="Measure runs the experiment until each step's median is stable, then counts its bytes, operations and lines."
    />
  {:else if figure}
    <Figure bind:this={chart} {...figure} />
  {:else}
    <EmptyState
      title={profiler.running ? "Counting…" : "No roofline"}
      hint="A step is placed by its operations and bytes, which are counted by running its WebAssembly on the CPU."
    />
  {/if}
</Columns>

<style>
  p {
    padding: 0 var(--space-3) var(--space-2);
  }
</style>

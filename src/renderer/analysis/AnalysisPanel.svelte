<!-- Why the selected step is slow: advice, each line's figures, and a picture of what the lanes of one warp do there. -->
<script lang="ts">
  import ScanSearch from "@lucide/svelte/icons/scan-search";
  import { type LaneRow, rowBehind } from "../../charts/lane-rows.ts";
  import { describeSample, MODEL_NOTE } from "../../charts/lane-wording.ts";
  import type { SourceLineRef } from "../../protocol/analysis.ts";
  import { WAT_VIEW_FILE } from "../../protocol/source.ts";
  import { baseName } from "../connection/paths.ts";
  import Columns from "../controls/Columns.svelte";
  import CommandButton from "../controls/CommandButton.svelte";
  import DriverFigures from "../controls/DriverFigures.svelte";
  import GpuSelect from "../controls/GpuSelect.svelte";
  import Working from "../controls/Working.svelte";
  import { layout } from "../state/layout.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Badge from "../widgets/Badge.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Select from "../widgets/Select.svelte";
  import { analyzer } from "./analyzer.svelte.ts";
  import LanePicture from "./LanePicture.svelte";

  const { step, rows, selected } = $derived(analyzer);
  const { steps = [], diagnostics = [] } = $derived({ ...analyzer.result.value });
  const advised = $derived(new Set(step?.advice.map((advice) => rowBehind(advice, rows))));
  const warnings = $derived(
    diagnostics.filter((each) => each.step === step?.index && each.severity === "warning"),
  );

  function choose({ file, line }: SourceLineRef, row: LaneRow | undefined): void {
    analyzer.selected = row ?? selected;
    if (layout.maximised === "dock" || analyzer.result.stale) return;
    if (file === WAT_VIEW_FILE) layout.showCode("wat");
    else void workbench.reveal({ file, line }, "follow");
  }
</script>

{#snippet link(place: SourceLineRef, row: LaneRow | undefined)}
  <button class="link" onclick={() => choose(place, row)}>{baseName(place.file)}:{place.line}</button>
{/snippet}

{#snippet findings()}
  {#if step}
    {#each warnings as { message }, index (index)}<p>
        <Badge tone="warning">Warning</Badge>
        {message}
      </p>{/each}
    {#if step.advice.length > 0}
      <ol aria-label="Advice">
        {#each step.advice as advice, index (index)}
          <li>{@render link(advice, rowBehind(advice, rows))} {advice.message}</li>
        {/each}
      </ol>
    {:else if step.sample || step.driver}
      <p>Nothing here is likely to be worth changing.</p>
    {/if}
    {#if rows.length > 0}
      <table class="data-table" aria-label="Accesses and branches">
        <thead>
          <tr><th>Line</th><th>What</th><th class="number">In the model</th><th>Lanes</th></tr>
        </thead>
        <tbody>
          {#each rows as row (row)}
            <tr class:selected={row === selected} aria-current={row === selected}>
              <th scope="row">{@render link(row, row)}</th>
              <td class="subject truncate" title={row.subject}>{row.subject}</td>
              <td class="number" class:slow={advised.has(row)}>{row.figure}</td>
              <td class="muted">{row.pattern}</td>
            </tr>
          {/each}
        </tbody>
      </table>
    {/if}
    {#if step.driver}
      <section aria-label="Driver">
        {step.driver.name}
        <button class="link" onclick={() => layout.showCode("assembly")}>Assembly</button>
        <DriverFigures driver={step.driver} />
      </section>
    {/if}
    {#each [...step.notes, ...(step.sample ? [MODEL_NOTE] : [])] as note (note)}<p class="muted">
        {note}
      </p>{/each}
  {/if}
{/snippet}

<Columns label="Analysis" sideWidth="clamp(380px, 50%, 640px)" side={step && findings}>
  {#snippet toolbar()}
    {#if analyzer.running}
      <Working />
    {:else}
      <CommandButton id="analyze" icon={ScanSearch}>Analyze</CommandButton>
      <GpuSelect />
      {#if steps.length > 1}
        <Select
          label="Step"
          width="116px"
          options={steps.map(({ label, index }) => ({ value: index, label: `${index + 1}. ${label}` }))}
          value={step?.index}
          onchange={(index) => workbench.visitStep(index)}
        />
      {/if}
      {#if analyzer.result.stale}
        <Badge tone="warning" title="The experiment or a kernel has changed since.">Out of date</Badge>
      {/if}
      {#if step?.sample}
        <span class="sample muted truncate" title={MODEL_NOTE}>A model of {describeSample(step.sample)}</span>
      {/if}
    {/if}
  {/snippet}

  {#if selected}
    <LanePicture row={selected} />
  {:else if step}
    <EmptyState
      title="No lanes to picture"
      hint="A picture needs an access or a branch that ran on the CPU."
    />
  {:else}
    <EmptyState
      icon={ScanSearch}
      title={analyzer.running ? "Following the lanes…" : "No analysis yet"}
      hint="Analyze finds each line's coalescing, bank conflicts and divergence, and says what to change. It needs no GPU."
    />
  {/if}
</Columns>

<style>
  p,
  ol,
  section {
    margin: var(--space-2) var(--space-3);
  }

  ol {
    display: grid;
    gap: var(--space-1);
    padding: 0;
  }

  table {
    border-top: 1px solid var(--border);
  }

  .data-table :is(th, td) {
    padding: 0 0 0 var(--space-3);
    white-space: nowrap;
  }

  .data-table :is(th, td):last-child {
    padding-right: var(--space-3);
  }

  .subject {
    width: 100%;
    max-width: 0;
  }

  .selected {
    background: var(--accent-soft);
  }

  .slow {
    color: var(--warning);
    font-weight: 600;
  }

  .sample {
    flex: 1 1 0;
    text-align: right;
  }
</style>

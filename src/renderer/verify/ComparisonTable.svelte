<script lang="ts">
  import { layoutOf } from "../../experiment/data/element-type.ts";
  import { formatCount } from "../../protocol/format.ts";
  import type { BufferComparison, Difference } from "../../protocol/reference.ts";
  import { viewer } from "../state/viewer/viewer.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Badge from "../widgets/Badge.svelte";
  import { describeDistance, describeIndex, describeTolerance } from "./wording.ts";

  const { comparisons }: { comparisons: readonly BufferComparison[] } = $props();

  const references = $derived([...new Set(comparisons.map(({ device = "CPU" }) => device))].join(" or "));

  /** Shows the element in the table, beside the CPU's. */
  function show(buffer: string, { index, field }: Difference): void {
    const type = viewer.buffers.find(({ name }) => name === buffer)?.type ?? "u8";
    viewer.reveal(
      buffer,
      index,
      Math.max(
        0,
        layoutOf(type).fields.findIndex(({ name }) => name === field),
      ),
    );
    void viewer.compare("cpu");
  }
</script>

{#snippet values(buffer: string, difference: Difference | undefined)}
  {#if difference}
    <td class="number mono">
      <button type="button" class="link" onclick={() => show(buffer, difference)}>
        {describeIndex(difference)}
      </button>
    </td>
    <td class="number mono">{difference.actual}</td>
    <td class="number mono">{difference.expected}</td>
    <td class="number">{describeDistance(difference)}</td>
  {:else}
    {#each { length: 4 }}<td class="number muted">–</td>{/each}
  {/if}
{/snippet}

<table class="data-table" aria-label="Buffers compared with {references.replace('CPU', 'the CPU')}'s">
  <thead>
    <tr>
      <th>Buffer</th>
      <th>Result</th>
      <th
        class="explained"
        title="How far a value may be from the other side's. One ULP is the gap between two neighbouring floats."
      >
        Tolerance
      </th>
      <th class="number explained" title="The element that differs most. Click it to see both sides.">
        Worst at
      </th>
      <th class="number">Device</th>
      <th class="number">{references}</th>
      <th
        class="number explained"
        title="How far apart the two values are, and that distance in steps from one float to the next (ULP)."
      >
        Difference
      </th>
    </tr>
  </thead>
  <tbody>
    {#each comparisons as { buffer, step, ok, elements, differing, inexact, tolerance, worst, first }, row (row)}
      <tr>
        <th scope="row">
          <button type="button" class="link" onclick={() => workbench.inspect(buffer)}>{buffer}</button>
          {#if workbench.project.steps.length > 1}<span class="muted">after step {step + 1}</span>{/if}
        </th>
        <td>
          <Badge tone={ok ? "good" : "error"}>
            {#if differing > 0}{formatCount(differing)} of {formatCount(elements)} differ
            {:else}{formatCount(elements)} {inexact > 0 ? "close" : "equal"}{/if}
          </Badge>
        </td>
        <td class="muted">{describeTolerance(tolerance)}</td>
        {@render values(buffer, worst)}
      </tr>
      {#each ok ? [] : first as difference, index (index)}
        <tr>
          <td class="number muted" colspan="3">{index === 0 ? "The first that differ" : ""}</td>
          {@render values(buffer, difference)}
        </tr>
      {/each}
    {/each}
  </tbody>
</table>

<script lang="ts">
  import { formatCount, formatDuration, formatPercent } from "../../protocol/format.ts";
  import type { Profile } from "../../protocol/profile.ts";
  import { workbench } from "../state/workbench.svelte.ts";

  const { profile, selected }: { profile: Profile; selected: number } = $props();

  const sumNs = $derived(profile.steps.reduce((sum, { medianNs, runs }) => sum + medianNs * runs, 0));
</script>

<table class="data-table" aria-label="Steps">
  <thead>
    <tr>
      <th>Step</th><th class="number">Runs</th><th class="number">Median</th><th class="number">Share</th>
    </tr>
  </thead>
  <tbody>
    {#each profile.steps as { label, runs, medianNs }, index (index)}
      <tr class:selected={index === selected}>
        <th scope="row">
          <button
            class="truncate"
            aria-pressed={index === selected}
            onclick={() => workbench.selectStep(index)}
          >
            {index + 1}. {label}
          </button>
        </th>
        <td class="number">{formatCount(runs)}</td>
        <td class="number">{formatDuration(medianNs)}</td>
        <td class="number">{formatPercent((medianNs * runs) / sumNs)}</td>
      </tr>
    {/each}
  </tbody>
  <tfoot>
    <tr>
      <td colspan="2">All steps</td><td class="number">{formatDuration(profile.total.medianNs)}</td><td></td>
    </tr>
  </tfoot>
</table>

<style>
  table {
    border-top: 1px solid var(--border);
  }

  th[scope="row"] {
    width: 100%;
    max-width: 0;
  }

  button {
    display: block;
    width: 100%;
    height: var(--control-height);
  }

  .selected {
    background: var(--accent-soft);
  }
</style>

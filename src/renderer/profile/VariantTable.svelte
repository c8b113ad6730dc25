<script lang="ts">
  import { formatInterval } from "../../charts/parts.ts";
  import { settingColumns } from "../../charts/sweep-table.ts";
  import { caveatSuffix, describeHeat } from "../../charts/wording.ts";
  import { formatCount, formatDuration, formatRate } from "../../protocol/format.ts";
  import type { Sweep } from "../../protocol/profile.ts";
  import Badge from "../widgets/Badge.svelte";

  const MOST_ROWS = 500;

  const { sweep }: { sweep: Sweep } = $props();

  const columns = $derived(settingColumns(sweep));
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div role="group" aria-label="Variants" tabindex="0">
  <table class="data-table">
    <thead>
      <tr>
        {#each columns as { label }, index (index)}<th>{label}</th>{/each}
        {#if sweep.isSearch}
          <th
            class="explained"
            title="Each variant is timed in turns with the best one before it, so a busy machine slows both alike."
          >
            Against the leader
          </th>
        {/if}
        <th class="number explained" title="Half of the samples were faster.">Median</th>
        <th class="number explained" title="Holds the true median with 95% confidence.">95% interval</th>
        <th class="number explained" title="The original settings' invocations, over the median.">Rate</th>
      </tr>
    </thead>
    <tbody>
      {#each sweep.points.slice(0, MOST_ROWS) as point (point.at.join())}
        <tr>
          {#each columns as { textOf }, index (index)}<td>{textOf(point)}</td>{/each}
          {#if point.status === "measured"}
            {#if sweep.isSearch}<td class:muted={!point.heat?.tookLead}>
                {point.heat ? describeHeat(point.heat) : "leads at first"}
              </td>{/if}
            <td class="number">{formatDuration(point.total.medianNs)}{caveatSuffix(point.caveat)}</td>
            <td class="number muted">{formatInterval(point.total)}</td>
            <td class="number">{formatRate(point.elementsPerSecond, "elements")}</td>
          {:else}
            <td colspan={sweep.isSearch ? 4 : 3} class="truncate reason" title={point.reason}>
              <Badge tone={point.status === "wrong" ? "error" : "neutral"}>{point.status}</Badge>
              <span class="muted">{point.reason}</span>
            </td>
          {/if}
        </tr>
      {/each}
    </tbody>
  </table>
  {#if sweep.points.length > MOST_ROWS}
    <p class="muted">Export the sweep to see all {formatCount(sweep.points.length)} variants.</p>
  {/if}
</div>

<style>
  div {
    overflow: auto;
  }

  th,
  td {
    white-space: nowrap;
  }

  .reason {
    max-width: 0;
  }

  p {
    padding: var(--space-2) var(--space-3);
  }
</style>

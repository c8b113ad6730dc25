<script lang="ts">
  import { formatInterval } from "../../charts/parts.ts";
  import { caveatSuffix } from "../../charts/wording.ts";
  import { formatCount, formatDuration, formatRate } from "../../protocol/format.ts";
  import type { Sweep } from "../../protocol/profile.ts";
  import Badge from "../widgets/Badge.svelte";

  const MOST_ROWS = 500;

  const { sweep }: { sweep: Sweep } = $props();
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div role="group" aria-label="Variants" tabindex="0">
  <table class="data-table">
    <thead>
      <tr>
        {#each sweep.dimensions as { label }, index (index)}<th>{label}</th>{/each}
        <th class="number explained" title="Half of the samples were faster.">Median</th>
        <th class="number explained" title="Holds the true median with 95% confidence.">95% interval</th>
        <th class="number explained" title="Invocations over the median.">Rate</th>
      </tr>
    </thead>
    <tbody>
      {#each sweep.points.slice(0, MOST_ROWS) as point (point.at.join())}
        <tr>
          {#each sweep.dimensions as { values }, index (index)}<td>{values[point.at[index]!]}</td>{/each}
          {#if point.status === "measured"}
            <td class="number">{formatDuration(point.total.medianNs)}{caveatSuffix(point.caveat)}</td>
            <td class="number muted">{formatInterval(point.total)}</td>
            <td class="number">{formatRate(point.elementsPerSecond, "elements")}</td>
          {:else}
            <td colspan="3" class="truncate reason" title={point.reason}>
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

  .reason {
    max-width: 0;
  }

  p {
    padding: var(--space-2) var(--space-3);
  }
</style>

<!-- A ratio and its interval on a logarithmic scale, over the band in which two times count as the same. -->
<script lang="ts">
  import { type Comparison, RACE_TOLERANCE } from "../../protocol/profile.ts";

  const { comparison }: { comparison: Comparison } = $props();

  const reach = $derived(
    Math.max(0.15, 1.2 * Math.abs(Math.log(comparison.low)), 1.2 * Math.abs(Math.log(comparison.high))),
  );
  const place = (ratio: number): number => 50 + (50 * Math.log(ratio)) / reach;
  const span = (from: number, to: number): string => `left: ${place(from)}%; right: ${100 - place(to)}%`;
</script>

<div class="gauge" aria-hidden="true">
  <div class="track">
    <div class="same" style={span(1 / (1 + RACE_TOLERANCE), 1 + RACE_TOLERANCE)}></div>
    <div class="interval" style={span(comparison.low, comparison.high)}></div>
    <div class="ratio" style:left="{place(comparison.ratio)}%"></div>
  </div>
  <div class="labels muted"><span>faster</span><span>same</span><span>slower</span></div>
</div>

<style>
  .track {
    position: relative;
    height: 14px;
    border-radius: var(--radius);
    background: var(--surface-active);
  }

  .track div {
    position: absolute;
  }

  .same {
    height: 100%;
    background: var(--border-strong);
  }

  .interval {
    top: 6px;
    height: 2px;
    background: var(--series-2);
  }

  .ratio {
    top: 3px;
    width: 8px;
    height: 8px;
    margin-left: -4px;
    border-radius: 50%;
    background: var(--series-2);
  }

  .labels {
    display: grid;
    grid-template-columns: 1fr auto 1fr;
    font-size: var(--text-small);
  }

  .labels :last-child {
    text-align: right;
  }
</style>

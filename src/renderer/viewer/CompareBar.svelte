<!-- What is being compared, which side is on show, and how much differs. -->
<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import { formatCount, formatPlural } from "../../protocol/format.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { COMPARISONS, type ComparisonKind, type Side } from "../state/viewer/comparisons.ts";
  import { formatFigure, finiteRangeOf } from "../state/viewer/figures.ts";
  import { LiveQuery } from "../state/viewer/live-query.svelte.ts";
  import type { ShownBuffer } from "../state/viewer/shown-buffer.ts";
  import { viewer } from "../state/viewer/viewer.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Segmented from "../widgets/Segmented.svelte";

  const { shown, kind }: { shown: ShownBuffer; kind: ComparisonKind } = $props();

  const { labels, missing } = $derived(shown.comparison ?? COMPARISONS[kind]);
  const sides = $derived(
    (["other", "subject", "difference"] as const).map((value) => ({ value, label: labels[value] })),
  );
  const summary = new LiveQuery<"summary">(
    () => shown.comparison && { kind: "summary", view: shown.viewOf("difference") },
  );

  const verdict = $derived.by(() => {
    if (!shown.comparison) return runner.busy ? "Running…" : missing;
    if (!summary.result) return summary.problem ?? "Comparing…";
    const { length, fields } = summary.result;
    const total = length * fields.length;
    const differing = total - fields.reduce((sum, { zeros }) => sum + zeros, 0);
    if (differing === 0) return `All ${formatPlural(total, "value")} equal`;
    const largest = Math.max(...(finiteRangeOf(fields) ?? [0]).map(Math.abs));
    const isFinite = fields.every(({ nans, infinities }) => nans + infinities === 0);
    return `${formatCount(differing)} of ${formatCount(total)} differ${isFinite ? `, by up to ${formatFigure(largest, 3)}` : ""}`;
  });

  function choose(side: Side): void {
    // Values and their differences need different colour ranges.
    if ((side === "difference") !== (viewer.side === "difference")) shown.settings.range = undefined;
    viewer.side = side;
  }
</script>

<div class="bar" role="group" aria-label="Comparison">
  {#if shown.comparison && shown.tab !== "table"}
    <Segmented label="Side to show" options={sides} value={shown.side} onchange={choose} />
  {:else}
    <strong>{labels.subject} − {labels.other}</strong>
  {/if}
  <span class="verdict" role="status">{verdict}</span>
  {#if !shown.comparison && kind === "cpu" && !runner.busy}
    <Button onclick={() => viewer.compare(kind)}>Verify again</Button>
  {/if}
  <Button variant="quiet" icon={X} label="Stop comparing" onclick={() => viewer.compare(undefined)} />
</div>

<style>
  .bar {
    display: flex;
    flex: none;
    align-items: center;
    gap: var(--space-2);
    min-height: var(--bar-height);
    padding: 0 var(--space-2);
    border-bottom: 1px solid var(--border);
    background: var(--surface-chrome);
  }

  strong {
    font-weight: 600;
    white-space: nowrap;
  }

  .verdict {
    flex: 1;
    font-size: var(--text-small);
    line-height: 1.2;
  }
</style>

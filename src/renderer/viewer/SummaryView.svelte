<script lang="ts">
  import type { Field } from "../../experiment/data/element-type.ts";
  import { formatCount } from "../../protocol/format.ts";
  import type { FieldSummary } from "../../protocol/inspect.ts";
  import { formatFigure, formatSide } from "../state/viewer/figures.ts";
  import { LiveQuery } from "../state/viewer/live-query.svelte.ts";
  import type { ShownBuffer } from "../state/viewer/shown-buffer.ts";
  import EmptyState from "../widgets/EmptyState.svelte";

  const { shown }: { shown: ShownBuffer } = $props();

  interface Statistic {
    readonly label: string;
    readonly text: (summary: FieldSummary, field: Field) => string | undefined;
    /** The element that a click on the figure shows. */
    readonly index?: (summary: FieldSummary) => number | undefined;
    readonly isAlarming?: (summary: FieldSummary) => boolean;
  }

  const STATISTICS: readonly Statistic[] = [
    { label: "Minimum", text: ({ finite }, field) => finite && formatSide(finite.min, field, shown.side) },
    {
      label: "First minimum at",
      text: ({ finite }) => finite && formatCount(finite.minIndex),
      index: ({ finite }) => finite?.minIndex,
    },
    { label: "Maximum", text: ({ finite }, field) => finite && formatSide(finite.max, field, shown.side) },
    {
      label: "First maximum at",
      text: ({ finite }) => finite && formatCount(finite.maxIndex),
      index: ({ finite }) => finite?.maxIndex,
    },
    { label: "Mean", text: ({ finite }) => finite && formatFigure(finite.mean, 7) },
    { label: "Standard deviation", text: ({ finite }) => finite && formatFigure(finite.deviation, 7) },
    { label: "Values", text: () => formatCount(shown.length) },
    { label: "Zeros", text: ({ zeros }) => formatCount(zeros) },
    { label: "NaNs", text: ({ nans }) => formatCount(nans), isAlarming: ({ nans }) => nans > 0 },
    {
      label: "Infinities",
      text: ({ infinities }) => formatCount(infinities),
      isAlarming: ({ infinities }) => infinities > 0,
    },
  ];

  const summary = new LiveQuery<"summary">(() => ({ kind: "summary", view: shown.view }));

  function reveal(index: number, field: number): void {
    shown.select({ index, field });
    shown.settings.tab = "table";
  }
</script>

{#if summary.result}
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div
    class="summary"
    role="region"
    aria-label="Summary of {shown.buffer.name}"
    tabindex="0"
    data-viewer-focus="view"
  >
    <table class="data-table">
      <thead>
        <tr>
          <th>Statistic</th>
          {#each shown.layout.fields as { name }, field (field)}<th class="number">
              {name || shown.buffer.name}
            </th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each STATISTICS as statistic (statistic.label)}
          <tr>
            <th scope="row">{statistic.label}</th>
            {#each summary.result.fields as figures, field (field)}
              {@const text = statistic.text(figures, shown.layout.fields[field]!) ?? "–"}
              {@const index = statistic.index?.(figures)}
              <td class="number mono" class:alarming={statistic.isAlarming?.(figures)}>
                {#if index === undefined}
                  {text}
                {:else}
                  <button title="Show in the table" onclick={() => reveal(index, field)}>
                    {text}
                  </button>
                {/if}
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
    <p class="muted">The extremes, the mean and the deviation leave out NaNs and infinities.</p>
  </div>
{:else}
  <EmptyState title={summary.problem ?? "Reading the buffer…"} />
{/if}

<style>
  .summary {
    overflow: auto;
  }

  th[scope="row"] {
    white-space: nowrap;
  }

  button {
    color: var(--accent);
    cursor: pointer;
  }

  button:hover {
    text-decoration: underline;
  }

  .alarming {
    color: var(--error);
  }

  p {
    padding: var(--space-2) var(--space-3);
    font-size: var(--text-small);
  }
</style>

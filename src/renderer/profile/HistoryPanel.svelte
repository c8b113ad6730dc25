<script lang="ts">
  import HistoryIcon from "@lucide/svelte/icons/history";
  import Trash from "@lucide/svelte/icons/trash";
  import { formatDate, historyChart, shortDeviceName } from "../../charts/history.ts";
  import { describeRecord, describeChanges } from "../../charts/wording.ts";
  import { formatDuration, formatPlural } from "../../protocol/format.ts";
  import type { History } from "../../protocol/profile.ts";
  import { engine } from "../connection/engine.ts";
  import { theme } from "../design/theme.svelte.ts";
  import { notices } from "../state/notices.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import type { ExportableChart } from "../widgets/types.ts";
  import Columns from "../controls/Columns.svelte";
  import ExportMenu from "./ExportMenu.svelte";
  import Figure from "./Figure.svelte";
  import { profiler } from "./profiler.svelte.ts";
  import VerdictBadge from "./VerdictBadge.svelte";

  let chart: ExportableChart | undefined = $state();
  let history: History = $state.raw({ entries: [], unreadable: 0 });
  let confirming = $state(false);
  const path = $derived(workbench.document.path);
  const { entries, unreadable } = $derived(history);

  $effect(() => {
    void profiler.result.value;
    void load(path).catch(notices.error);
  });

  async function load(experiment: string): Promise<void> {
    const loaded = await engine.history(experiment);
    if (experiment === path) history = loaded;
  }

  async function clear(): Promise<void> {
    confirming = false;
    await engine.clearHistory(path);
    await load(path);
  }
</script>

{#snippet runs()}
  <table class="data-table" aria-label="Earlier profiles">
    <thead>
      <tr>
        <th class="number">Run</th><th>When</th><th>Device</th><th>What changed</th>
        <th class="number">Median</th><th
          class="number explained"
          title="Against the last profile on the same device."
        >
          Since the last
        </th>
      </tr>
    </thead>
    <tbody>
      {#each entries as entry, index (index)}
        <tr title={describeRecord(entry).join("\n")}>
          <td class="number muted">{entries.length - index}</td>
          <td>{formatDate(entry.date)}</td>
          <td class="truncate device">{shortDeviceName(entry.device.name)}</td>
          <td class="truncate changes muted">{describeChanges(entry, entries[index + 1])}</td>
          <td class="number">{formatDuration(entry.total.medianNs)}</td>
          <td class="number">
            {#if entry.change}<VerdictBadge comparison={entry.change} />{/if}
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
{/snippet}

<Columns
  label="History"
  side={entries.length > 0 ? runs : undefined}
  sideWidth="clamp(540px, 60%, 760px)"
  isWide
>
  {#snippet toolbar()}
    <span class="muted">
      {formatPlural(entries.length, "profile")} of this experiment{#if unreadable > 0}; {formatPlural(
          unreadable,
          "file",
        )} damaged or from a newer Scoria{/if}
    </span>
    <span class="spacer"></span>
    {#if confirming}
      <Button onclick={() => clear().catch(notices.error)}>
        Delete {formatPlural(entries.length, "profile")}
      </Button>
      <Button onclick={() => (confirming = false)}>Keep</Button>
    {:else if entries.length > 0}
      <Button variant="quiet" icon={Trash} label="Clear the history" onclick={() => (confirming = true)} />
      <ExportMenu result={{ history }} {chart} chartName="history" />
    {/if}
  {/snippet}

  {#if entries.length > 0}
    <Figure name="history" bind:this={chart} label="Time of each run" config={historyChart(entries, theme)} />
  {:else}
    <EmptyState
      icon={HistoryIcon}
      title="No history yet"
      hint="Press Profile. Each profile is kept here, with its device, driver, kernels and settings."
    />
  {/if}
</Columns>

<style>
  .data-table :is(th, td) {
    padding-inline: var(--space-2);
    white-space: nowrap;
  }

  .device {
    max-width: 100px;
  }

  .changes {
    width: 100%;
    max-width: 0;
  }
</style>

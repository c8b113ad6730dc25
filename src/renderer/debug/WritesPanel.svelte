<!-- Every write to one element, oldest first. -->
<script lang="ts">
  import PenLine from "@lucide/svelte/icons/pen-line";
  import { SHADERS_CANNOT_BE_DEBUGGED } from "../../protocol/debug.ts";
  import type { ElementWrite } from "../../protocol/debug.ts";
  import { formatCount, formatPlural } from "../../protocol/format.ts";
  import { baseName } from "../connection/paths.ts";
  import { describePlace } from "../connection/place.ts";
  import ProblemList from "../controls/ProblemList.svelte";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import { isCurrent, searches } from "../state/debug/searches.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Banner from "../widgets/Banner.svelte";
  import Button from "../widgets/Button.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Paged from "../widgets/Paged.svelte";
  import { scrollable } from "../widgets/scrollable.ts";

  const history = $derived(searches.writes);
  const { problems, isWorking } = $derived(searches.writesAttempt);

  function describeRun({ step, iteration }: ElementWrite): string {
    const located = workbench.project.steps[step];
    const name = located ? ` ${located.step.entry ?? baseName(located.step.kernel)}` : "";
    return `${step + 1}${name}${(located?.runs ?? 1) > 1 ? `, run ${formatCount(iteration + 1)}` : ""}`;
  }
</script>

{#if history}
  {@const { buffer, index, initial, writes, omitted } = history}
  <div class="panel" {@attach scrollable}>
    {#if !isCurrent(history)}
      <Banner tone="warning">
        The experiment has changed since these were found.
        {#snippet actions()}<Button onclick={() => searches.whoWrote({ buffer, index })}>
            Look again
          </Button>{/snippet}
      </Banner>
    {/if}
    <p>
      <code>{buffer}[{index}]</code> began as <code>{initial}</code>, and
      {writes.length === 0 ? "nothing wrote it" : `had ${formatPlural(writes.length + omitted, "write")}`}.
      {#if omitted > 0}The {formatCount(omitted)} in the middle are left out.{/if}
      <span class="muted">The kernels ran again on the CPU to find this.</span>
    </p>
    {#if writes.length > 0}
      <Paged items={writes}>
        {#snippet children(page)}
          <table class="data-table" aria-label="Writes to {buffer}[{index}]">
            <thead>
              <tr>
                <th>Step</th>
                <th class="number">Invocation</th>
                <th>Line</th>
                <th class="number">Value</th>
                <th><span class="visually-hidden">Debug</span></th>
              </tr>
            </thead>
            <tbody>
              {#each page as write, row (row)}
                {@const { start } = write}
                <tr>
                  <td>{describeRun(write)}</td>
                  <td class="number mono">{write.invocation ?? "–"}</td>
                  <td>{describePlace({ file: write.file, line: write.line }) || "–"}</td>
                  <td class="number mono">{write.text}</td>
                  <td class="number">
                    {#if start}
                      <button type="button" class="link" onclick={() => debug.start(start)}>
                        Debug this write
                      </button>
                    {:else}
                      <span class="muted" title="Only its result is known: {SHADERS_CANNOT_BE_DEBUGGED}.">
                        A shader
                      </span>
                    {/if}
                  </td>
                </tr>
              {/each}
            </tbody>
          </table>
        {/snippet}
      </Paged>
    {/if}
  </div>
{:else if problems.length > 0}
  <ProblemList {problems} />
{:else}
  <EmptyState
    icon={PenLine}
    title={isWorking ? "Running on the CPU…" : "Who wrote this?"}
    hint="Select a pixel or a row in the viewer, and press “Who wrote this?” to list every write to it."
  />
{/if}

<style>
  .panel {
    height: 100%;
    overflow: auto;
  }

  p {
    padding: var(--space-2) var(--space-3);
  }
</style>

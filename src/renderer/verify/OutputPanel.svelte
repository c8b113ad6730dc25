<!-- What the kernels printed, in invocation order. -->
<script lang="ts">
  import Search from "@lucide/svelte/icons/search";
  import Terminal from "@lucide/svelte/icons/terminal";
  import { formatCount, formatPlural } from "../../protocol/format.ts";
  import { describePlace } from "../connection/place.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Paged from "../widgets/Paged.svelte";
  import { scrollable } from "../widgets/scrollable.ts";
  import TextField from "../widgets/TextField.svelte";
  import Toolbar from "../widgets/Toolbar.svelte";

  let filter = $state("");

  const prints = $derived(runner.result?.prints ?? []);
  const dropped = $derived(runner.result?.printsDropped ?? 0);
  const found = $derived(
    prints.filter((print) => `${print.invocation} ${describePlace(print)} ${print.text}`.includes(filter)),
  );
</script>

{#if prints.length > 0}
  <div class="panel">
    <Toolbar label="Output">
      <TextField
        label="Filter the output"
        placeholder="Filter"
        icon={Search}
        width="200px"
        bind:value={filter}
      />
      <span class="muted">
        {#if filter}{formatCount(found.length)} of{/if}
        {formatPlural(prints.length, "line")}{#if dropped > 0}; {formatCount(dropped)} more were past the limit{/if}
      </span>
    </Toolbar>
    <div class="scroll" {@attach scrollable}>
      <Paged items={found}>
        {#snippet children(page)}
          <table class="data-table" aria-label="Printed values">
            <thead>
              <tr>
                <th class="number">Step</th><th class="number">Invocation</th><th>Line</th><th class="wide">
                  Text
                </th>
              </tr>
            </thead>
            <tbody>
              {#each page as print, row (row)}
                <tr>
                  <td class="number muted">{print.step + 1}</td>
                  <td class="number">{print.invocation}</td>
                  <td>
                    {#if print.line}<button
                        type="button"
                        class="link"
                        onclick={() => workbench.reveal(print)}
                      >
                        {describePlace(print)}
                      </button>{/if}
                  </td>
                  <td class="mono text">{print.text}</td>
                </tr>
              {/each}
            </tbody>
          </table>
        {/snippet}
      </Paged>
    </div>
  </div>
{:else}
  <EmptyState
    icon={Terminal}
    title="Nothing was printed"
    hint="Call printf, println!, console.log or debugPrintfEXT in a kernel. Its lines appear here, in invocation order."
  />
{/if}

<style>
  .panel {
    display: flex;
    flex-direction: column;
    height: 100%;
  }

  .scroll {
    overflow: auto;
  }

  .text {
    white-space: pre;
  }

  .wide {
    width: 100%;
  }
</style>

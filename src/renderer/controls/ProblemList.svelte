<script lang="ts">
  import type { Diagnostic } from "../../protocol/diagnostic.ts";
  import { describePlace } from "../connection/place.ts";
  import { doctor } from "../state/doctor.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Paged from "../widgets/Paged.svelte";
  import ToneIcon from "../widgets/ToneIcon.svelte";
  import FixButton from "./FixButton.svelte";
  import DebugButtons from "./DebugButtons.svelte";

  const { problems }: { problems: readonly Diagnostic[] } = $props();
</script>

{#snippet place(problem: Diagnostic)}
  {#if problem.line !== undefined}
    <button type="button" class="place link" onclick={() => workbench.reveal(problem)}>
      {describePlace(problem)}
    </button>
  {:else if problem.file}
    <span class="place muted">{describePlace(problem)}</span>
  {/if}
{/snippet}

<Paged items={problems}>
  {#snippet children(page)}
    <ul>
      {#each page as problem, index (index)}
        <li>
          <ToneIcon tone={problem.severity ?? "error"} />
          <div>
            <p>{@render place(problem)}{problem.message}</p>
            {#each problem.details ?? [] as detail, line (line)}<p class="muted">{detail}</p>{/each}
            {#if problem.help}<p class="muted">help: {problem.help}</p>{/if}
            {#if problem.suspectsDevice}
              <button type="button" class="link" onclick={() => doctor.show()}>
                Check whether the device is at fault
              </button>
            {/if}
          </div>
          {#if problem.fix}<FixButton fix={problem.fix} />{/if}
          {#if problem.debug}<DebugButtons starts={problem.debug} />{/if}
        </li>
      {/each}
    </ul>
  {/snippet}
</Paged>

<style>
  li {
    display: flex;
    gap: var(--space-2);
    align-items: start;
    padding: 6px var(--space-3);
    border-bottom: 1px solid var(--border);
  }

  li > :global(svg) {
    margin-top: 2px;
  }

  div {
    flex: 1;
    min-width: 0;
  }

  .place {
    margin-right: var(--space-2);
  }

  p {
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
</style>

<!-- The Problems panel: every error, warning and note in one list, including those with no line to mark. -->
<script lang="ts">
  import CircleCheck from "@lucide/svelte/icons/circle-check";
  import ProblemList from "../controls/ProblemList.svelte";
  import { problems } from "../state/problems.svelte.ts";
  import EmptyState from "../widgets/EmptyState.svelte";
  import { scrollable } from "../widgets/scrollable.ts";
</script>

{#if problems.all.length > 0}
  <div {@attach scrollable}><ProblemList problems={problems.all} /></div>
{:else}
  <EmptyState
    icon={CircleCheck}
    title="No problems"
    hint="Errors, traps and notes on slow paths are listed here, and marked in the editor."
  />
{/if}

<style>
  div {
    height: 100%;
    overflow: auto;
  }
</style>

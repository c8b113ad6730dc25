<!--
  The debugger: where one invocation stands, its calls and its variables. It replays the invocation on the CPU, so it
  works with any device, and backwards too. The other panels here ask about all invocations at once.
-->
<script lang="ts">
  import ProblemList from "../controls/ProblemList.svelte";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import { scrollable } from "../widgets/scrollable.ts";
  import BreakpointList from "./BreakpointList.svelte";
  import CallStack from "./CallStack.svelte";
  import DebugToolbar from "./DebugToolbar.svelte";
  import SearchOutcome from "./SearchOutcome.svelte";
  import StartChoices from "./StartChoices.svelte";
  import StopMessage from "./StopMessage.svelte";
  import Variables from "./Variables.svelte";

  const { session, position } = $derived(debug);
</script>

<div class="panel">
  {#if session && position}
    <DebugToolbar {session} stop={position.stop} />
    <StopMessage {session} stop={position.stop} />
  {/if}
  <ProblemList problems={debug.attempt.problems} />
  <SearchOutcome />
  <div class="columns">
    <div class="main" {@attach scrollable}>
      {#if position}<Variables frame={position.frame} view={position.view} />{:else}<StartChoices />{/if}
    </div>
    <div class="side" {@attach scrollable}>
      {#if position}<CallStack frames={position.stop.frames} selected={position.frame} />{/if}
      <BreakpointList />
    </div>
  </div>
</div>

<style>
  .panel {
    display: flex;
    flex-direction: column;
    height: 100%;
    overflow: auto;
  }

  .columns {
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) / minmax(0, 2fr) minmax(220px, 1fr);
    min-height: 96px;
  }

  .main,
  .side {
    overflow: auto;
  }

  .side {
    border-left: 1px solid var(--border);
  }

  .columns :global(h2) {
    padding: var(--space-2) var(--space-3) 2px;
  }
</style>

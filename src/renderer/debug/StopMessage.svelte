<!-- Why the debugger stands where it does, and how far to trust what it shows. -->
<script lang="ts">
  import type { DebugSession, DebugStop, StopReason } from "../../protocol/debug.ts";
  import { describePlace } from "../connection/place.ts";
  import CommandButton from "../controls/CommandButton.svelte";
  import ProblemList from "../controls/ProblemList.svelte";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import Banner from "../widgets/Banner.svelte";

  const { session, stop }: { session: DebugSession; stop: DebugStop } = $props();

  const LEADS: Readonly<Record<StopReason, string>> = {
    start: "At the start",
    step: "Stopped",
    breakpoint: "At a breakpoint",
    paused: "Paused",
    write: "After the write",
    nan: "The first NaN",
    infinity: "The first infinity",
    trap: "Trapped",
    finished: "Finished",
  };

  const isFault = $derived(["trap", "nan", "infinity"].includes(stop.reason));
  const build = $derived(session.build === "debug" ? "a debug build" : "the device's own binary");
</script>

{#if debug.isStale}
  <Banner tone="warning">
    The experiment has changed since this session began.
    {#snippet actions()}<CommandButton id="debug-restart">Restart</CommandButton>{/snippet}
  </Banner>
{:else if debug.comparison?.differs}
  <Banner tone="warning">{debug.comparison.message}</Banner>
{/if}
<p>
  <span role="status" aria-label="Where the debugger stands">
    <strong class:fault={isFault}>{LEADS[stop.reason]}</strong>
    {describePlace({ file: stop.file, line: stop.line })}{stop.message ? `: ${stop.message}` : ""}
  </span>
  <span class="muted" title={debug.comparison?.message}>On the CPU, with {build}</span>
</p>
<ProblemList problems={session.notes} />

<style>
  p {
    display: flex;
    gap: var(--space-3);
    justify-content: space-between;
    padding: var(--space-1) var(--space-3);
    border-bottom: 1px solid var(--border);
  }

  strong {
    margin-right: var(--space-1);
    font-weight: 600;
  }

  .fault {
    color: var(--error);
  }

  .muted {
    white-space: nowrap;
  }
</style>

<!--
  The Verify panel: whether the device's results match the CPU's or a second device's, and where they differ.
  The Output panel beside it lists what the kernels printed.
-->
<script lang="ts">
  import CircleCheck from "@lucide/svelte/icons/circle-check";
  import CommandButton from "../controls/CommandButton.svelte";
  import ProblemList from "../controls/ProblemList.svelte";
  import { runner } from "../state/runner.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import EmptyState from "../widgets/EmptyState.svelte";
  import { scrollable } from "../widgets/scrollable.ts";
  import ToneIcon from "../widgets/ToneIcon.svelte";
  import Toolbar from "../widgets/Toolbar.svelte";
  import ComparisonTable from "./ComparisonTable.svelte";
  import { describeWork, outcomeOf } from "./wording.ts";

  const report = $derived(runner.result?.verify);
</script>

{#snippet races()}
  {#if workbench.project.hasWebAssembly}<CommandButton id="races">Look for races</CommandButton>{/if}
{/snippet}

{#if report}
  {@const { tone, text } = outcomeOf(report)}
  <div class="panel">
    <Toolbar label="Verdict">
      <ToneIcon {tone} />
      <strong>{text}</strong>
      <span class="muted">{describeWork(report)}</span>
      <span class="spacer"></span>
      {@render races()}
    </Toolbar>
    <div class="scroll" {@attach scrollable}>
      <ProblemList
        problems={runner.result?.diagnostics.filter(({ severity }) => severity !== "note") ?? []}
      />
      {#if report.buffers.length > 0}<ComparisonTable comparisons={report.buffers} />{/if}
    </div>
  </div>
{:else}
  <EmptyState
    icon={CircleCheck}
    title="Not verified yet"
    hint="Verify runs the same binary on the CPU, or a shader on a second device, and compares every buffer that a step writes."
  >
    <CommandButton id="verify">Verify now</CommandButton>
    {@render races()}
  </EmptyState>
{/if}

<style>
  .panel {
    display: flex;
    flex-direction: column;
    height: 100%;
  }

  strong {
    font-weight: 600;
  }

  .scroll {
    overflow: auto;
  }
</style>

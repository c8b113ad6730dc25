<!-- Chooses one run of a step that repeats. -->
<script lang="ts">
  import { formatCount } from "../../protocol/format.ts";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import NumberField from "../widgets/NumberField.svelte";

  const { runs, onchange }: { runs: number; onchange?: () => void } = $props();

  function choose(run: number): void {
    debug.iteration = run - 1;
    onchange?.();
  }
</script>

{#if runs > 1}
  <span class="muted">Run</span>
  <NumberField
    label="Run of the step"
    integer
    min={1}
    max={runs}
    unit="of {formatCount(runs)}"
    width="104px"
    value={debug.iteration + 1}
    onchange={choose}
  />
{/if}

<style>
  span {
    align-self: center;
  }
</style>

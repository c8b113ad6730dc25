<!-- Starts the debugger on a problem. A race has a button for each of its two invocations. -->
<script lang="ts">
  import Bug from "@lucide/svelte/icons/bug";
  import type { DebugStart } from "../../protocol/debug.ts";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import Button from "../widgets/Button.svelte";

  const { starts }: { starts: readonly DebugStart[] } = $props();

  function subjectOf(start: DebugStart): string {
    if ("invocation" in start && start.invocation !== undefined) return ` invocation ${start.invocation}`;
    return "buffer" in start ? ` ${start.buffer}[${start.index}]` : "";
  }
</script>

{#each starts as start, index (index)}
  <Button icon={Bug} onclick={() => debug.start(start)}>Debug{subjectOf(start)}</Button>
{/each}

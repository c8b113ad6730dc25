<!-- Keeps a fault in one panel from taking the rest of the window with it, and remounts the panel for each experiment. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import { diagnosticsOf } from "../connection/failures.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";

  const { children }: { children: Snippet } = $props();
</script>

{#key workbench.project}
  <svelte:boundary onerror={(error) => reportError(error)}>
    {@render children()}
    {#snippet failed(error: unknown, reset: () => void)}
      <EmptyState title="This panel has failed" hint={diagnosticsOf(error)[0]?.message}>
        <Button onclick={reset}>Show it again</Button>
      </EmptyState>
    {/snippet}
  </svelte:boundary>
{/key}

<!--
  The frame around the panels: bars, panes, commands and keys. It is the only folder that knows every panel.
  This is the root component, which waits for the engine and opens the first experiment.
-->
<script lang="ts">
  import Unplug from "@lucide/svelte/icons/unplug";
  import { openFirst } from "../actions/opening.ts";
  import { connection } from "../connection/connection.svelte.ts";
  import { diagnosticsOf } from "../connection/failures.ts";
  import { theme } from "../design/theme.svelte.ts";
  import { preferences } from "../state/preferences.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import EmptyState from "../widgets/EmptyState.svelte";
  import MainWindow from "./MainWindow.svelte";

  let failure: string | undefined = $state();
  let hasStarted = false;

  $effect(() => {
    if (!connection.isOpen || hasStarted) return;
    hasStarted = true;
    openFirst().catch((error: unknown) => {
      failure = diagnosticsOf(error)[0]?.message;
      hasStarted = false;
    });
  });

  $effect.pre(() => {
    theme.choice = preferences.current.theme;
    theme.apply();
  });
</script>

{#if workbench.project}
  <MainWindow />
{:else if connection.isLost}
  <EmptyState
    icon={Unplug}
    title="Scoria is not answering"
    hint="Start it with “scoria serve”, and open the whole address that it prints, token included."
  />
{:else if failure}
  <EmptyState icon={Unplug} title="Scoria could not start" hint={failure} />
{/if}

<!-- The whole window, once there is an experiment to show. -->
<script lang="ts">
  import { onMount } from "svelte";
  import { open } from "../actions/opening.ts";
  import { followFiles } from "../actions/watching.svelte.ts";
  import { baseName } from "../connection/paths.ts";
  import { DEBUG_COMMANDS } from "../debug/commands.ts";
  import { MEMORY_COMMANDS } from "../memory/commands.ts";
  import { ANALYSIS_COMMANDS } from "../analysis/analyzer.svelte.ts";
  import { PROFILE_COMMANDS } from "../profile/commands.ts";
  import { analysis } from "../state/analysis.svelte.ts";
  import { commands } from "../state/commands.svelte.ts";
  import { live } from "../state/live.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Alerts from "./Alerts.svelte";
  import Dialogs from "./dialogs/Dialogs.svelte";
  import DropTarget from "./DropTarget.svelte";
  import { FILE_COMMANDS } from "./file-commands.ts";
  import { handleKey } from "./keyboard.ts";
  import Panes from "./Panes.svelte";
  import { RUN_COMMANDS } from "./run-commands.ts";
  import StatusBar from "./StatusBar.svelte";
  import TopBar from "./TopBar.svelte";
  import { VIEW_COMMANDS } from "./view-commands.ts";

  commands.register(
    ...RUN_COMMANDS,
    ...DEBUG_COMMANDS,
    ...PROFILE_COMMANDS,
    ...ANALYSIS_COMMANDS,
    ...MEMORY_COMMANDS,
    ...FILE_COMMANDS,
    ...VIEW_COMMANDS,
  );
  followFiles();
  analysis.follow();
  live.follow();

  onMount(() => {
    window.scoriaDesktop?.onMenuCommand((id) => commands.run(id));
    window.scoriaDesktop?.onOpenFile(open);
  });

  $effect(() => {
    const { file, dirty } = workbench.project;
    document.title = `${dirty ? "• " : ""}${baseName(file.path)} – Scoria`;
  });
</script>

<svelte:window onkeydowncapture={handleKey} />

<div>
  <TopBar />
  <main>
    <Alerts />
    <Panes />
  </main>
  <StatusBar />
</div>
<Dialogs />
<DropTarget />

<style>
  div,
  main {
    display: flex;
    flex: 1;
    flex-direction: column;
    height: 100%;
    min-height: 0;
  }
</style>

<!-- The whole window, once there is an experiment to show. -->
<script lang="ts">
  import { onMount } from "svelte";
  import DropTarget from "../files/DropTarget.svelte";
  import { open } from "../files/opening.ts";
  import { baseName } from "../files/paths.ts";
  import { followFiles } from "../files/watching.svelte.ts";
  import { memoryCommands } from "../memory/commands.ts";
  import { profileCommands } from "../profile/commands.ts";
  import { analysis } from "../state/analysis.svelte.ts";
  import { commands } from "../state/commands.svelte.ts";
  import { live } from "../state/live.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Alerts from "./Alerts.svelte";
  import { FILE_COMMANDS } from "./commands/file-commands.ts";
  import { RUN_COMMANDS } from "./commands/run-commands.ts";
  import { VIEW_COMMANDS } from "./commands/view-commands.ts";
  import Dialogs from "./Dialogs.svelte";
  import { handleKey } from "./keyboard.ts";
  import Panes from "./Panes.svelte";
  import StatusBar from "./StatusBar.svelte";
  import TopBar from "./TopBar.svelte";

  commands.register(
    ...RUN_COMMANDS,
    ...profileCommands,
    ...memoryCommands,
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

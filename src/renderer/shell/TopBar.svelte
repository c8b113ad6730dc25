<script lang="ts">
  import CircleCheck from "@lucide/svelte/icons/circle-check";
  import FilePlus from "@lucide/svelte/icons/file-plus";
  import Gauge from "@lucide/svelte/icons/gauge";
  import LayoutGrid from "@lucide/svelte/icons/layout-grid";
  import Moon from "@lucide/svelte/icons/moon";
  import Play from "@lucide/svelte/icons/play";
  import Search from "@lucide/svelte/icons/search";
  import Square from "@lucide/svelte/icons/square";
  import Sun from "@lucide/svelte/icons/sun";
  import Zap from "@lucide/svelte/icons/zap";
  import { MediaQuery } from "svelte/reactivity";
  import { deviceLabel } from "../../protocol/device-label.ts";
  import CommandButton from "../controls/CommandButton.svelte";
  import { theme } from "../design/theme.svelte.ts";
  import { playback } from "../state/playback.svelte.ts";
  import { preferences } from "../state/preferences.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Select from "../widgets/Select.svelte";
  import ExperimentMenu from "./ExperimentMenu.svelte";
  import PlaybackControls from "./PlaybackControls.svelte";

  const isNarrow = new MediaQuery("max-width: 1200px");
  const isCrowded = $derived(isNarrow.current && playback.frameCount > 1);
  const devices = $derived(
    workbench.devices.map((device) => ({
      value: device,
      label: deviceLabel(device),
      disabled: device.unusable !== undefined,
    })),
  );
</script>

<header data-region="top">
  <span class="logo" role="img" aria-label="Scoria"></span>
  <ExperimentMenu />
  <CommandButton id="new" variant="quiet" icon={FilePlus}>
    <span class:visually-hidden={isCrowded}>New</span>
  </CommandButton>
  <CommandButton id="gallery" variant="quiet" icon={LayoutGrid} />
  <CommandButton id="palette" variant="quiet" icon={Search} />
  <CommandButton id="theme" variant="quiet" icon={theme.name === "dark" ? Sun : Moon} />
  <span class="spacer"></span>
  {#if playback.frameCount > 1}<PlaybackControls />
    <hr />{/if}
  <Select
    label="Device"
    options={devices}
    value={workbench.device}
    placeholder={workbench.deviceProblems.length > 0 ? "No device" : "Finding devices…"}
    onchange={(device) => workbench.selectDevice(device)}
  />
  <hr />
  <CommandButton id="live" variant="quiet" icon={Zap} pressed={preferences.current.live}>Live</CommandButton>
  <CommandButton id="stop" variant="quiet" icon={Square} />
  <CommandButton id="run" variant="primary" icon={Play}>Run</CommandButton>
  <CommandButton id="verify" icon={CircleCheck}>Verify</CommandButton>
  <CommandButton id="profile" icon={Gauge}>Profile</CommandButton>
</header>

<style>
  header {
    display: flex;
    flex: none;
    gap: var(--space-1);
    align-items: center;
    height: 42px;
    padding: 0 var(--space-2) 0 var(--space-3);
    border-bottom: 1px solid var(--border);
    background: var(--surface-chrome);
  }

  .logo {
    flex: none;
    width: 22px;
    height: 22px;
    background: url("../../../resources/icons/icon.svg");
  }

  hr {
    flex: none;
    width: 1px;
    height: 16px;
    margin: 0 var(--space-1);
    border: 0;
    background: var(--border-strong);
  }
</style>

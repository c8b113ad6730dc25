<!-- Play, pause and step, for an experiment of more than one frame. -->
<script lang="ts">
  import Pause from "@lucide/svelte/icons/pause";
  import Play from "@lucide/svelte/icons/play";
  import Repeat from "@lucide/svelte/icons/repeat";
  import SkipBack from "@lucide/svelte/icons/skip-back";
  import StepForward from "@lucide/svelte/icons/step-forward";
  import { formatCount } from "../../protocol/format.ts";
  import CommandButton from "../controls/CommandButton.svelte";
  import { playback } from "../state/playback.svelte.ts";
  import { runner } from "../state/runner.svelte.ts";
  import Select from "../widgets/Select.svelte";

  const speeds = [1, 4, 16, 64].map((value) => ({ value, label: `${value}×` }));
  const total = $derived(playback.goesOn ? "∞" : formatCount(playback.frameCount));
</script>

<div role="group" aria-label="Playback">
  <CommandButton id="rewind" variant="quiet" icon={SkipBack} />
  <CommandButton
    id="play"
    variant="quiet"
    icon={playback.playing ? Pause : Play}
    label={playback.playing ? "Pause" : "Play"}
  />
  <CommandButton id="next-frame" variant="quiet" icon={StepForward} />
  {#if playback.canGoOn}<CommandButton
      id="go-on"
      variant="quiet"
      icon={Repeat}
      pressed={playback.goesOn}
    />{/if}
  <span class="muted" data-testid="frame" title="A frame is one turn of a step or of a group">
    <b style:min-width="{playback.goesOn ? 3 : total.length}ch">{formatCount(runner.result?.frame ?? 0)}</b> / {total}
  </span>
  <Select label="Frames between pictures" options={speeds} bind:value={playback.framesAtOnce} />
</div>

<style>
  div {
    display: flex;
    flex: none;
    align-items: center;
  }

  span {
    margin: 0 var(--space-2) 0 var(--space-1);
  }

  b {
    display: inline-block;
    color: var(--text);
    font-weight: 500;
    text-align: right;
  }
</style>

<script lang="ts">
  import { deviceLabel } from "../../protocol/device-label.ts";
  import { formatDuration, formatPlural, formatRate } from "../../protocol/format.ts";
  import { describeProgress } from "../../protocol/progress.ts";
  import { baseName } from "../connection/paths.ts";
  import { describeProblem } from "../connection/place.ts";
  import { layout } from "../state/layout.svelte.ts";
  import { live } from "../state/live.svelte.ts";
  import { playback } from "../state/playback.svelte.ts";
  import { problems } from "../state/problems.svelte.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import { totalsOf } from "../timing/totals.ts";
  import { outcomeOf } from "../verify/wording.ts";
  import type { VerifyOutcome } from "../verify/wording.ts";
  import { formatKey } from "../widgets/keys.ts";
  import ProgressBar from "../widgets/ProgressBar.svelte";
  import ToneIcon from "../widgets/ToneIcon.svelte";
  import { trailing } from "../widgets/trailing.svelte.ts";

  /** A run that is over sooner shows no progress, so that a moving slider does not make the bar flicker. */
  const BRIEF_MS = 200;

  const wasBusy = trailing(() => runner.busy, BRIEF_MS);
  const { result, progress } = $derived(runner);
  const [error] = $derived(problems.errors);
  const totals = $derived(result && totalsOf(result));
  const isOutdated = $derived(!runner.isCurrent && !runner.busy && !live.isPending);
  const { file } = $derived(workbench.project);
  const fileNote = $derived(
    file.readOnly && !file.isNew
      ? " · read-only: Save makes a copy"
      : file.exists && !file.isNew
        ? ""
        : " · not saved yet",
  );

  const outcome: { tone: VerifyOutcome["tone"] | "note"; text: string } = $derived.by(() => {
    if (playback.playing) return { tone: "note", text: "Playing" };
    if (runner.stopped) return { tone: "warning", text: "Stopped" };
    if (result?.verify && !runner.failure && !(error && result.verify.ok)) return outcomeOf(result.verify);
    if (error) return { tone: "error", text: describeProblem(error) };
    if (workbench.experiment?.steps.length === 0)
      return { tone: "note", text: "Ready. Add a step to run a kernel" };
    if (!result) return { tone: "note", text: `Ready. Press Run, or ${formatKey("Mod+Enter")}` };
    if (result.frame < result.frameCount) return { tone: "note", text: "Paused" };
    const text = result.expectations.length > 0 ? "Finished, as expected" : "Finished";
    const { length } = problems.all.filter(({ severity }) => severity === "warning");
    if (length === 0) return { tone: "good", text };
    return { tone: "warning", text: `${text}, with ${formatPlural(length, "warning")}` };
  });
</script>

<footer data-testid="status" aria-busy={runner.busy}>
  {#if runner.busy && (wasBusy.current || !result) && !playback.playing}
    <ProgressBar label="Progress" fraction={progress?.fraction} width="56px" />
    <span class="truncate">
      {runner.activity}…{#if progress}&ensp;<span class="muted">{describeProgress(progress)}</span>{/if}
    </span>
  {:else}
    <ToneIcon tone={outcome.tone} />
    <span class="truncate" role="status">
      {#if outcome.tone === "error"}
        <button type="button" onclick={() => layout.show("problems")}>{outcome.text}</button>
      {:else}{outcome.text}{/if}
    </span>
    {#if result && totals && !runner.failure && !runner.stopped}
      <span class="fact">{formatDuration(totals.timeNs)}{totals.wallClock ? " wall time" : ""}</span>
      <span class="fact" title="Estimated from the sizes of the bound buffers">
        {formatRate(totals.bytesPerSecond, "B")}
      </span>
      {#if result.steps.some(({ strategy, runs }) => runs > 0 && strategy === "interpret")}
        <span class="fact" title="An interpreted kernel is many times slower than compiled code">
          interpreted
        </span>
      {/if}
      <span class="fact" title={result.device.name}>{deviceLabel(result.device)}</span>
      {#if isOutdated}<span class="fact edited">edited since</span>{/if}
    {/if}
  {/if}
  <span class="spacer"></span>
  <span class="path truncate muted" title={file.path}>{baseName(file.path)}{fileNote}</span>
</footer>

<style>
  footer {
    display: flex;
    flex: none;
    gap: 6px;
    align-items: center;
    height: 26px;
    padding: 0 var(--space-3) 0 14px;
    border-top: 1px solid var(--border);
    background: var(--surface-chrome);
    font-size: var(--text-small);
  }

  .fact {
    color: var(--text-muted);
    white-space: nowrap;
  }

  .fact::before {
    margin-right: 6px;
    color: var(--text-muted);
    content: "·";
  }

  .edited {
    color: var(--warning);
  }

  .path {
    font-variant-numeric: normal;
    flex-shrink: 1000;
    margin-left: var(--space-4);
  }
</style>

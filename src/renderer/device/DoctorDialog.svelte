<!-- The report of `scoria doctor`, with a column of checks for each device. -->
<script lang="ts">
  import Copy from "@lucide/svelte/icons/copy";
  import { deviceName } from "../../protocol/device-label.ts";
  import { describeVerdict, formatDoctorReport, type CheckResult } from "../../protocol/doctor.ts";
  import { doctor } from "../state/doctor.svelte.ts";
  import { runner } from "../state/runner.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Dialog from "../widgets/Dialog.svelte";
  import ProgressBar from "../widgets/ProgressBar.svelte";
  import { scrollable } from "../widgets/scrollable.ts";
  import ToneIcon from "../widgets/ToneIcon.svelte";

  const TONES = { passed: "good", warning: "warning", failed: "error", skipped: "note" } as const;

  const { onclose }: { onclose: () => void } = $props();

  const { report, stage } = $derived(doctor);
  const text = $derived(report && formatDoctorReport(report));
  let copy: { readonly text?: string; readonly worked: boolean } | undefined = $state.raw();

  /** Faults come first, so that they show without scrolling. */
  const rank = ({ status }: CheckResult): number => Number(status !== "failed") + Number(status === "passed");

  async function copyReport(): Promise<void> {
    const worked = await navigator.clipboard.writeText(text ?? "").then(
      () => true,
      () => false,
    );
    copy = { text, worked };
  }
</script>

<Dialog title="Check the devices" width="720px" {onclose}>
  <div class="verdict" role="status">
    {#if stage === "running"}
      <ProgressBar label="Checks done" fraction={runner.progress?.fraction} />
      <span class="truncate muted">{runner.progress?.label ?? "Opening the devices…"}</span>
    {:else if report?.isComplete}
      <ToneIcon tone={report.ok ? "good" : "error"} />
      <strong>{describeVerdict(report)}</strong>
    {:else}
      <ToneIcon tone="warning" />
      <strong>Stopped before the end</strong>
    {/if}
  </div>
  <section aria-label="Checks" {@attach scrollable}>
    {#if copy?.worked === false}
      <p>The clipboard is not available. Select the report here, and copy it.</p>
      <pre class="mono">{text}</pre>
    {:else}
      {#each report?.devices ?? [] as { device, unusable, checks } (device.index)}
        <div class="device">
          <h3>{deviceName(device)}</h3>
          <p class="muted">{unusable ?? `${device.driver.name} ${device.driver.version}`}</p>
          <ul>
            {#each checks.toSorted((a, b) => rank(a) - rank(b)) as check (check.area + check.name)}
              <li>
                <ToneIcon tone={TONES[check.status]} />
                <div>
                  <p><span class="muted">{check.area}:</span> {check.name}</p>
                  {#each check.status === "passed" ? [] : check.details as detail, line (line)}
                    <p class="muted">{check.status === "skipped" ? "Skipped: " : ""}{detail}</p>
                  {/each}
                </div>
              </li>
            {/each}
          </ul>
        </div>
      {/each}
    {/if}
  </section>
  {#snippet footer()}
    <span class="note muted" aria-live="polite">
      {copy?.worked && copy.text === text ? "Copied." : "The report names no user, computer or folder."}
    </span>
    {#if stage === "running"}
      <Button onclick={() => runner.stop()}>Stop</Button>
    {:else}
      <Button onclick={() => ((copy = undefined), doctor.start())}>Check again</Button>
    {/if}
    <Button variant="primary" icon={Copy} disabled={!report} onclick={copyReport}>Copy report</Button>
  {/snippet}
</Dialog>

<style>
  .verdict {
    display: flex;
    gap: var(--space-2);
    align-items: center;
    min-height: var(--control-height);
    margin-bottom: var(--space-2);
  }

  section {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(300px, 1fr));
    gap: var(--space-4);
    align-content: start;
    height: min(56vh, 520px);
    padding: var(--space-3);
    overflow: auto;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface);
    overflow-wrap: anywhere;
  }

  section > :is(p, pre) {
    grid-column: 1 / -1;
    white-space: pre-wrap;
  }

  strong,
  h3 {
    font-weight: 600;
  }

  ul {
    margin-top: var(--space-2);
  }

  li {
    display: flex;
    gap: 6px;
    padding: 2px 0;
  }

  li > :global(svg) {
    flex: none;
    margin-top: 2px;
  }

  .note {
    flex: 1;
    align-self: center;
  }
</style>

<!-- The machine code that a driver makes of the selected step, with its registers and occupancy. -->
<script lang="ts">
  import Cpu from "@lucide/svelte/icons/cpu";
  import type { DriverReport } from "../../protocol/analysis.ts";
  import type { Diagnostic } from "../../protocol/diagnostic.ts";
  import { connection } from "../connection/connection.svelte.ts";
  import { engine } from "../connection/engine.ts";
  import { diagnosticsOf } from "../connection/failures.ts";
  import DriverFigures from "../controls/DriverFigures.svelte";
  import GpuSelect from "../controls/GpuSelect.svelte";
  import { gpuChoice } from "../state/gpu-choice.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import Toolbar from "../widgets/Toolbar.svelte";
  import ListingEditor from "./ListingEditor.svelte";

  const PAUSE_MS = 150;
  /** RADV ends each line with the instruction's words in hex, which would make it wrap. */
  const ENCODING = / +;( [\da-f]{8})+$/gm;
  const SUGGESTED_GPU = "navi21";

  const request = $derived.by(() => {
    const { project, step, document, device } = workbench;
    if (!project.trusted || !step || !connection.isOpen) return undefined;
    return { document, step: step.index, choice: { device: device?.index, gpu: gpuChoice.name } };
  });
  let answer: { to: unknown; driver?: DriverReport | null; problem?: Diagnostic } | undefined = $state.raw();
  const { driver, problem } = $derived({ ...(answer?.to === request ? answer : undefined) });

  /** Each request starts a process, so one waits for the last. */
  let isWorking = $state(false);

  $effect(() => {
    const to = request;
    if (!to || isWorking || answer?.to === to) return;
    const timer = setTimeout(async () => {
      isWorking = true;
      answer = await engine.driverReport(to.document, to.step, to.choice).then(
        (report) => ({ to, driver: report }),
        (error: unknown) => ({ to, problem: diagnosticsOf(error)[0] }),
      );
      isWorking = false;
    }, PAUSE_MS);
    return () => clearTimeout(timer);
  });
</script>

<div class="view">
  <Toolbar label="Assembly">
    <GpuSelect />
    {#if driver}<DriverFigures {driver} />{/if}
  </Toolbar>
  {#if driver?.assembly}
    <ListingEditor
      label="Assembly listing"
      language="assembly"
      text={driver.assembly.replace(ENCODING, "")}
    />
  {:else if problem}
    <EmptyState
      icon={Cpu}
      title="There is no assembly to show"
      hint={[problem.message, problem.help].filter(Boolean).join(": ")}
    />
  {:else if driver !== undefined}
    <EmptyState
      icon={Cpu}
      title="This driver shows no assembly"
      hint="Mesa's compiler for AMD GPUs shows its own, and needs no such card."
    >
      {#if gpuChoice.name === undefined}
        <Button onclick={() => (gpuChoice.name = SUGGESTED_GPU)}>Compile for {SUGGESTED_GPU}</Button>
      {/if}
    </EmptyState>
  {:else if !workbench.step}
    <EmptyState icon={Cpu} title="No kernel yet" hint="Add a step, or drop a kernel on the window." />
  {:else if !workbench.project.trusted}
    <EmptyState
      icon={Cpu}
      title="Not compiled yet"
      hint="Nothing in this experiment is compiled or run until you ask."
    >
      <Button onclick={() => (workbench.project.trusted = true)}>Compile</Button>
    </EmptyState>
  {:else}
    <EmptyState title="Compiling…" />
  {/if}
</div>

<style>
  .view {
    display: flex;
    flex-direction: column;
    height: 100%;
  }
</style>

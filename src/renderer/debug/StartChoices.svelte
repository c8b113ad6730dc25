<script lang="ts">
  import Bug from "@lucide/svelte/icons/bug";
  import { SHADERS_CANNOT_BE_DEBUGGED } from "../../protocol/debug.ts";
  import CommandButton from "../controls/CommandButton.svelte";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import EmptyState from "../widgets/EmptyState.svelte";
  import NumberField from "../widgets/NumberField.svelte";
  import RunField from "./RunField.svelte";
</script>

{#if !workbench.step}
  <EmptyState icon={Bug} title="Nothing to debug" hint="Add a step first." />
{:else if !debug.canStart}
  <EmptyState
    icon={Bug}
    title="A shader cannot be debugged"
    hint="That is because {SHADERS_CANNOT_BE_DEBUGGED}. Choose another step, or print with debugPrintfEXT."
  />
{:else}
  <EmptyState
    icon={Bug}
    title={debug.attempt.isWorking
      ? "Running on the CPU…"
      : "Step through one invocation, forwards and backwards"}
    hint="It runs on the CPU, whatever the device. Start from its number here, or select a pixel or a row and press Debug."
  >
    <span class="muted">Invocation</span>
    <NumberField label="Invocation" integer min={0} bind:value={debug.invocation} />
    <RunField runs={workbench.step.runs} />
    <CommandButton id="debug-continue" variant="primary">Start</CommandButton>
    <CommandButton id="first-nan">First NaN</CommandButton>
    <CommandButton id="first-infinity">First infinity</CommandButton>
  </EmptyState>
{/if}

<style>
  span {
    align-self: center;
  }
</style>

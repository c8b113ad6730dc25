<script lang="ts">
  import { EXPERIMENT_SUFFIXES } from "../../experiment/schema.ts";
  import { axisLabel } from "../../experiment/sweep-text.ts";
  import type { SweepAxis } from "../../experiment/sweep.ts";
  import { KERNEL_EXTENSIONS } from "../../protocol/source.ts";
  import { chooseFile } from "../actions/choose-file.ts";
  import { baseName } from "../connection/paths.ts";
  import { notices } from "../state/notices.svelte.ts";
  import { analysis } from "../state/analysis.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Select from "../widgets/Select.svelte";
  import { axisChoices } from "./axis-choices.ts";
  import AxisValues from "./AxisValues.svelte";
  import { racer } from "./racer.svelte.ts";

  const FILES = {
    "another kernel…": {
      title: "Compare a kernel with this step's",
      extensions: Object.keys(KERNEL_EXTENSIONS),
    },
    "another experiment…": { title: "Compare an experiment with this one", extensions: EXPERIMENT_SUFFIXES },
  };

  const labelOf = (axis: SweepAxis): string => axisLabel(axis, analysis.parameterNames);
  const { path, settings: [setting] = [] } = $derived(racer.challenger);
  const choices = $derived(
    workbench.experiment
      ? axisChoices(workbench.experiment, workbench.stepIndex, workbench.devices, workbench.device)
      : [],
  );
  const chosen = $derived(setting ? labelOf(setting) : baseName(path ?? "itself"));
  const options = $derived(
    [...new Set([...choices.map(labelOf), "itself", chosen, ...Object.keys(FILES)])].map((label) => ({
      label,
      value: label,
    })),
  );

  async function choose(label: string): Promise<void> {
    const axis = choices.find((choice) => labelOf(choice) === label);
    if (axis) racer.challenger = { settings: [{ ...axis, values: axis.values.slice(-1) } as SweepAxis] };
    else if (label === "itself") racer.challenger = {};
    else if (label in FILES) {
      const path = await chooseFile(FILES[label as keyof typeof FILES]).catch(notices.error);
      if (path) racer.challenger = { path };
    }
  }
</script>

<span class="muted">against</span>
<Select label="Challenger" width="150px" {options} value={chosen} onchange={choose} />
{#if setting}
  <AxisValues
    label="Challenger's {chosen}"
    width="84px"
    axis={setting}
    count={1}
    onchange={(axis) => (racer.challenger = { settings: [axis] })}
  />
{/if}

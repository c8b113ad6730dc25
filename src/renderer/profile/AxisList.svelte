<!-- Edits the experiment's sweep axes. -->
<script lang="ts">
  import Ellipsis from "@lucide/svelte/icons/ellipsis";
  import Link from "@lucide/svelte/icons/link";
  import Plus from "@lucide/svelte/icons/plus";
  import type { Experiment } from "../../experiment/schema.ts";
  import { changesResult } from "../../experiment/sweep-scope.ts";
  import { axisLabel, formatAxisValue } from "../../experiment/sweep-text.ts";
  import type { SweepAxis } from "../../experiment/sweep.ts";
  import { formatPlural } from "../../protocol/format.ts";
  import { analysis } from "../state/analysis.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Checkbox from "../widgets/Checkbox.svelte";
  import Menu from "../widgets/Menu.svelte";
  import type { MenuItem } from "../widgets/types.ts";
  import { axisChoices } from "./axis-choices.ts";
  import AxisValues from "./AxisValues.svelte";
  import { sweeper } from "./sweeper.svelte.ts";

  const { experiment }: { experiment: Experiment } = $props();

  const labelOf = (axis: SweepAxis): string => axisLabel(axis, analysis.parameterNames);
  const axes = $derived(experiment.sweep ?? []);
  const variants = $derived(
    axes.reduce((count, { linked, values }) => count * (linked ? 1 : values.length), 1),
  );
  const additions = $derived(
    axisChoices(experiment, workbench.stepIndex, workbench.devices, workbench.device)
      .filter((choice) => !axes.some((axis) => labelOf(axis) === labelOf(choice)))
      .map((choice) => ({
        label: labelOf(choice),
        detail: choice.values.map(formatAxisValue).join(", "),
        run: () => workbench.edit(["sweep", axes.length], choice),
      })),
  );

  /** A linked axis needs as many values as the axis before it, so it is truncated, or padded with its last value. */
  function save(edited: readonly SweepAxis[]): void {
    let length = 0;
    const fitted = edited.map((axis, index) => {
      const linked = (index > 0 && axis.linked) || undefined;
      if (!linked) length = axis.values.length;
      return {
        ...axis,
        values: Array.from({ length }, (_, at) => axis.values[at] ?? axis.values.at(-1)),
        linked,
      };
    });
    workbench.edit(["sweep"], fitted.length > 0 ? fitted : undefined);
  }

  function actions(axis: SweepAxis, index: number): MenuItem[] {
    const change = (fields: object) => () => save(axes.with(index, { ...axis, ...fields }));
    const items: MenuItem[] = [];
    if (index > 0) {
      const label = axis.linked ? "Vary on its own" : `Advance together with ${labelOf(axes[index - 1]!)}`;
      items.push({ label, run: change({ linked: !axis.linked }) });
    }
    if (axis.vary === "argument" || axis.vary === "field" || axis.vary === "define") {
      const changes = changesResult(experiment, axis);
      const label = changes
        ? "Require the same output for every value"
        : "Let each value give its own output";
      items.push({ label, run: change({ changesResult: !changes }) });
    }
    if (axis.vary === "define" && axis.values.every((value) => Number.isInteger(value) && value > 0)) {
      const label = axis.perThread ? "Keep the threads as they are" : "Divide the threads by it";
      items.push({ label, run: change({ perThread: !axis.perThread }) });
    }
    if ("step" in axis) items.push({ label: "Apply to every step", run: change({ step: undefined }) });
    return [...items, { label: "Remove", run: () => save(axes.toSpliced(index, 1)) }];
  }
</script>

<div class="axes">
  {#each axes as axis, index (index)}
    {@const label = labelOf(axis)}
    <span class="name muted" title={axis.linked ? "Advances together with the axis above" : undefined}>
      {#if axis.linked}<Link size={12} />{/if}<span class="truncate">{label}</span>
    </span>
    <AxisValues
      label="Values of {label}"
      {axis}
      count={axis.linked ? axis.values.length : undefined}
      onchange={(edited) => save(axes.with(index, edited))}
    />
    <Menu label="Options for {label}" icon={Ellipsis} groups={[actions(axis, index)]} />
  {/each}
  <div class="foot">
    <Menu label="Add a setting to vary" icon={Plus} variant="default" groups={[additions]}>Add axis</Menu>
    {#if axes.length > 0}<span class="muted">{formatPlural(variants, "variant")}</span>{/if}
    <span class="spacer"></span>
    <Checkbox
      label="Verify first"
      title="Check the output that variants must match against the CPU"
      bind:checked={sweeper.verifies}
    />
  </div>
</div>

<style>
  .axes {
    display: grid;
    grid-template-columns: fit-content(40%) minmax(0, 1fr) max-content;
    gap: var(--space-1) var(--space-2);
    align-items: center;
    padding: var(--space-2) var(--space-2) var(--space-2) var(--space-3);
  }

  .name,
  .foot {
    display: flex;
    gap: var(--space-1);
    align-items: center;
    min-width: 0;
  }

  .foot {
    grid-column: 1 / -1;
    gap: var(--space-2);
  }
</style>

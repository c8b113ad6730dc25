<script lang="ts">
  import Repeat from "@lucide/svelte/icons/repeat";
  import { stepLabel } from "../../experiment/steps.ts";
  import type { LocatedStep } from "../../experiment/steps.ts";
  import { formatCount, formatDuration } from "../../protocol/format.ts";
  import {
    duplicateStep,
    groupOf,
    groupWithPrevious,
    moveStep,
    neighbour,
    removeStep,
    ungroup,
  } from "../actions/step-edits.ts";
  import { problems } from "../state/problems.svelte.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Paged from "../widgets/Paged.svelte";
  import type { MenuItem } from "../widgets/types.ts";
  import ListRow from "./ListRow.svelte";

  function actionsFor(located: LocatedStep): MenuItem[][] {
    const parent = groupOf(located);
    const isFirst = !neighbour(located, -1);
    return [
      [
        { label: "Move up", disabled: isFirst, run: () => moveStep(located, -1) },
        { label: "Move down", disabled: !neighbour(located, 1), run: () => moveStep(located, 1) },
        parent
          ? { label: "Ungroup", run: () => ungroup(parent) }
          : {
              label: "Repeat together with the step above",
              disabled: isFirst,
              run: () => groupWithPrevious(located),
            },
      ],
      [
        { label: "Duplicate", run: () => duplicateStep(located) },
        { label: "Remove", run: () => removeStep(located) },
      ],
    ];
  }

  function detailOf({ step, index }: LocatedStep): string {
    const report = runner.result?.steps[index];
    const time =
      report && report.runs > 0 && report.label === stepLabel(step) && formatDuration(report.timeNs);
    return [step.repeat && `×${formatCount(step.repeat)}`, time].filter(Boolean).join(" · ");
  }
</script>

<Paged items={workbench.project.steps}>
  {#snippet children(page)}
    <ol>
      {#each page as located (located.index)}
        {@const parent = groupOf(located)}
        <li>
          {#if parent && located.path.at(-1) === 0}
            <p class="muted">
              <Repeat size={12} />{parent.group.name ?? "Repeat"} ×{formatCount(parent.group.repeat ?? 1)}
            </p>
          {/if}
          <div class:grouped={parent}>
            <ListRow
              name={stepLabel(located.step)}
              detail={detailOf(located)}
              selected={located.index === workbench.step?.index}
              onselect={() => workbench.visitStep(located.index)}
              actions={actionsFor(located)}
            >
              <span class="number" class:failed={problems.errors.some(({ step }) => step === located.index)}>
                {located.index + 1}
              </span>
            </ListRow>
          </div>
        </li>
      {:else}
        <li class="muted">Add a step to run a kernel.</li>
      {/each}
    </ol>
  {/snippet}
</Paged>

<style>
  ol {
    margin-bottom: var(--space-1);
  }

  p {
    display: flex;
    gap: 6px;
    align-items: center;
    height: var(--control-height);
  }

  .grouped {
    margin-left: 5px;
    padding-left: var(--space-3);
    border-left: 1px solid var(--border-strong);
  }

  .number {
    color: var(--text-muted);
  }

  .failed {
    color: var(--error);
    font-weight: 700;
  }
</style>

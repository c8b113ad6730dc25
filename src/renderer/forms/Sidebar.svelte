<!--
  The experiment as forms: its steps, the selected step's bindings, and its buffers. A form keeps no copy
  of its values. It edits the experiment's text, so forms and text share one undo history.
-->
<script lang="ts">
  import Braces from "@lucide/svelte/icons/braces";
  import Plus from "@lucide/svelte/icons/plus";
  import CommandButton from "../controls/CommandButton.svelte";
  import { analysis } from "../state/analysis.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import BindingsForm from "./BindingsForm.svelte";
  import BufferList from "./BufferList.svelte";
  import StepForm from "./StepForm.svelte";
  import StepList from "./StepList.svelte";

  const located = $derived(workbench.step);
  const longestName = $derived.by(() => {
    const { kernel, names } = analysis;
    const fields = [...(kernel?.parameters ?? []), ...(kernel?.bindings ?? [])].flatMap(
      (each) => each.fields ?? [],
    );
    const all = [...names.parameters, ...Object.values(names.bindings), ...fields.map(({ name }) => name)];
    return Math.max(0, ...all.map((name) => name?.length ?? 0));
  });
</script>

<aside aria-label="Experiment" data-region="sidebar">
  {#if workbench.experiment}
    <section aria-label="Steps">
      <header>
        <h2 class="heading">Steps</h2>
        <CommandButton id="open-kernel" variant="quiet" icon={Plus} />
      </header>
      <StepList />
      {#if located}<StepForm {located} />{/if}
    </section>
    {#if located}
      <section aria-label="Bindings" style:--caption-width="clamp(68px, {7.2 * longestName + 1}px, 96px)">
        <header><h2 class="heading">Bindings</h2></header>
        <BindingsForm {located} />
      </section>
    {/if}
    <section aria-label="Buffers">
      <header>
        <h2 class="heading">Buffers</h2>
        <CommandButton id="add-buffer" variant="quiet" icon={Plus} />
      </header>
      <BufferList />
    </section>
    {#if workbench.experiment.description}
      <section aria-label="About">
        <header><h2 class="heading">About</h2></header>
        <p class="muted">{workbench.experiment.description}</p>
      </section>
    {/if}
  {:else}
    {@const [problem] = workbench.project.parsed.problems}
    <EmptyState
      icon={Braces}
      title="The experiment's text has an error"
      hint="Line {problem?.line}: {problem?.message}"
    >
      <Button onclick={() => problem && workbench.reveal(problem)}>Show it</Button>
    </EmptyState>
  {/if}
</aside>

<style>
  aside {
    height: 100%;
    overflow: hidden auto;
    background: var(--surface-chrome);
  }

  section {
    padding: 0 var(--space-2) var(--space-2) 14px;
  }

  section + section {
    border-top: 1px solid var(--border);
  }

  p {
    overflow-wrap: anywhere;
  }

  header {
    display: flex;
    align-items: center;
    justify-content: space-between;
    height: calc(var(--bar-height) - 1px);
  }
</style>

<!-- The selected step's kernel in one of its three forms, or why that cannot be shown. -->
<script lang="ts">
  import Binary from "@lucide/svelte/icons/binary";
  import FileCode from "@lucide/svelte/icons/file-code";
  import { changeKernel } from "../actions/kernel-edits.ts";
  import { diagnosticsOf, isError } from "../connection/failures.ts";
  import { baseName } from "../connection/paths.ts";
  import CommandButton from "../controls/CommandButton.svelte";
  import { analysis } from "../state/analysis.svelte.ts";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import { notices } from "../state/notices.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Banner from "../widgets/Banner.svelte";
  import Button from "../widgets/Button.svelte";
  import EmptyState from "../widgets/EmptyState.svelte";
  import type { LineRange, LinkedView } from "./links.ts";
  import ListingEditor from "./ListingEditor.svelte";
  import SourceEditor from "./SourceEditor.svelte";

  interface Props {
    view: LinkedView;
    linked: readonly number[];
    onselect: (range: LineRange) => void;
  }

  const { view, linked, onselect }: Props = $props();

  const kernel = $derived(workbench.step?.step.kernel);
  const unreadable = $derived(kernel && workbench.project.unreadable.get(kernel));
  const error = $derived(analysis.diagnostics.find(isError));
  const listing = $derived(view === "source" ? undefined : analysis.listing?.[view]);
  const shader = $derived(view === "spirv" ? analysis.listing?.shader : undefined);
</script>

<div>
  {#if view === "source" && workbench.source}
    {#if workbench.visited?.isHeader}
      <Banner tone="accent">This header is Scoria's own, so it is read-only.</Banner>
    {:else if workbench.visited}
      <Banner tone="accent">Kernels read this file from disk, so edits count once they are saved.</Banner>
    {/if}
    {#key workbench.source}<SourceEditor file={workbench.source} {linked} {onselect} />{/key}
  {:else if kernel === undefined}
    <EmptyState icon={FileCode} title="No kernel yet" hint="Add a step, or drop a kernel on the window.">
      <CommandButton id="open-kernel">Add a step…</CommandButton>
    </EmptyState>
  {:else if unreadable}
    <EmptyState
      icon={FileCode}
      title="{baseName(kernel)} cannot be read"
      hint={diagnosticsOf(unreadable)[0]?.message}
    >
      <Button onclick={() => workbench.step && changeKernel(workbench.step).catch(notices.error)}>
        Choose another…
      </Button>
    </EmptyState>
  {:else if view === "source"}
    <EmptyState title="Reading…" />
  {:else if view === "wat" && debug.session?.wat}
    {#key debug.session.wat}
      <ListingEditor label="WAT that is being debugged" language="wat" text={debug.session.wat} isDebugged />
    {/key}
  {:else if listing}
    {#if error}
      <Banner tone="warning">This is the last version that compiled.</Banner>
    {:else if shader?.isProvisional}
      <Banner tone="accent">
        {shader.strategy === "interpret"
          ? "This is the interpreter, which stands in for a large kernel."
          : "This is a first shader."}
        A run profiles the kernel, and may replace it.
      </Banner>
    {:else if shader?.strategy === "interpret"}
      <Banner tone="accent">
        This kernel is interpreted. The shader below is the interpreter, not its code.
      </Banner>
    {/if}
    <ListingEditor
      label="{view === 'wat' ? 'WAT' : 'SPIR-V'} listing"
      language={view}
      text={listing.text}
      {linked}
      {onselect}
    />
  {:else if !workbench.project.trusted}
    <EmptyState
      icon={Binary}
      title="Not compiled yet"
      hint="Nothing in this experiment is compiled or run until you ask."
    >
      <Button onclick={() => (workbench.project.trusted = true)}>Compile</Button>
    </EmptyState>
  {:else if error}
    <EmptyState icon={Binary} title="The kernel does not compile" hint={error.message} />
  {:else}
    <EmptyState title="Compiling…" />
  {/if}
</div>

<style>
  div {
    display: flex;
    flex-direction: column;
    height: 100%;
  }
</style>

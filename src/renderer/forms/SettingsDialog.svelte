<!-- The parts of an experiment that belong to no one step or buffer. -->
<script lang="ts">
  import Plus from "@lucide/svelte/icons/plus";
  import { unusedName } from "../../common/unused-name.ts";
  import { experimentName } from "../connection/paths.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";
  import Dialog from "../widgets/Dialog.svelte";
  import Field from "../widgets/Field.svelte";
  import TextField from "../widgets/TextField.svelte";
  import PoolForm from "./PoolForm.svelte";
  import ToleranceFields from "./ToleranceFields.svelte";

  const { onclose }: { onclose: () => void } = $props();

  const { title = "", description = "", tolerance, pools = {} } = $derived({ ...workbench.experiment });
  const poolNames = $derived(Object.keys(pools));
</script>

<Dialog title="Experiment settings" width="560px" {onclose}>
  <Field label="Title">
    <TextField
      label="Title"
      value={title}
      placeholder={experimentName(workbench.document.path)}
      onchange={(text) => workbench.edit(["title"], text || undefined)}
    />
  </Field>
  <Field label="Description">
    <TextField
      label="Description"
      value={description}
      onchange={(text) => workbench.edit(["description"], text || undefined)}
    />
  </Field>

  <h3 class="heading">Tolerance for Verify</h3>
  <p class="muted">For buffers with none of their own. A value passes within any one bound.</p>
  <div><ToleranceFields label="Verify" path={["tolerance"]} {tolerance} /></div>

  <h3 class="heading">Memory pools</h3>
  <p class="muted">A buffer joins a pool under Memory, in its own form.</p>
  {#each Object.entries(pools) as [name, pool], index (index)}<PoolForm
      {name}
      {pool}
      names={poolNames}
    />{/each}
  <Button icon={Plus} onclick={() => workbench.edit(["pools", unusedName("pool", poolNames)], {})}>
    Add a pool
  </Button>
</Dialog>

<style>
  h3 {
    margin-top: var(--space-4);
  }

  p {
    margin: 2px 0 var(--space-2);
  }

  div {
    display: grid;
    grid-template-columns: 1fr 1fr;
    column-gap: var(--space-4);
  }
</style>

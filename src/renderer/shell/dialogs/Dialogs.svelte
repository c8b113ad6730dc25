<!--
  Mounts whichever modal dialog the state asks for, so that an action can ask a question without importing a component.
-->
<script lang="ts">
  import DoctorDialog from "../../device/DoctorDialog.svelte";
  import SettingsDialog from "../../forms/SettingsDialog.svelte";
  import { layout } from "../../state/layout.svelte.ts";
  import { prompts } from "../../state/prompts.svelte.ts";
  import Button from "../../widgets/Button.svelte";
  import Dialog from "../../widgets/Dialog.svelte";
  import Gallery from "./Gallery.svelte";
  import NewDialog from "./NewDialog.svelte";
  import Palette from "./Palette.svelte";
  import PathDialog from "./PathDialog.svelte";

  const DIALOGS = {
    new: NewDialog,
    palette: Palette,
    gallery: Gallery,
    settings: SettingsDialog,
    doctor: DoctorDialog,
  };
  const Shown = $derived(layout.dialog && DIALOGS[layout.dialog]);
</script>

{#if Shown}<Shown onclose={() => (layout.dialog = undefined)} />{/if}

{#if prompts.path}<PathDialog request={prompts.path.request} onanswer={prompts.path.answer} />{/if}

{#if prompts.question}
  {@const { request, answer } = prompts.question}
  <Dialog title={request.title} onclose={() => answer(false)}>
    <p>{request.text}</p>
    {#snippet footer()}
      <Button data-autofocus onclick={() => answer(false)}>Cancel</Button>
      <Button variant="primary" onclick={() => answer(true)}>{request.action}</Button>
    {/snippet}
  </Dialog>
{/if}

<!-- Open and Save as for a browser, over the folder that the engine serves. -->
<script lang="ts">
  import CornerLeftUp from "@lucide/svelte/icons/corner-left-up";
  import FileIcon from "@lucide/svelte/icons/file";
  import Folder from "@lucide/svelte/icons/folder";
  import Save from "@lucide/svelte/icons/save";
  import Search from "@lucide/svelte/icons/search";
  import Upload from "@lucide/svelte/icons/upload";
  import { untrack } from "svelte";
  import type { FolderListing } from "../../../protocol/files.ts";
  import { pathsOf } from "../../actions/choose-file.ts";
  import { engine } from "../../connection/engine.ts";
  import { diagnosticsOf } from "../../connection/failures.ts";
  import { baseName, folderOf, hasExtension, joinPath } from "../../connection/paths.ts";
  import { prompts } from "../../state/prompts.svelte.ts";
  import type { PathRequest } from "../../state/prompts.svelte.ts";
  import Banner from "../../widgets/Banner.svelte";
  import Button from "../../widgets/Button.svelte";
  import Dialog from "../../widgets/Dialog.svelte";
  import Picker from "../../widgets/Picker.svelte";

  const { request, onanswer }: { request: PathRequest; onanswer: (path: string | undefined) => void } =
    $props();

  const MOST_SHOWN = 500;
  const { title, extensions, folder, saveAs } = untrack(() => request);

  let listing: FolderListing | undefined = $state.raw();
  let text = $state(saveAs ?? "");
  let problem: string | undefined = $state();
  let uploader: HTMLInputElement;

  const fail = (error: unknown): void => void (problem = diagnosticsOf(error)[0]?.message);

  function enter(path: string): void {
    engine.listFolder(path).then((entered) => {
      listing = entered;
      problem = undefined;
      if (!saveAs) text = "";
    }, fail);
  }

  async function choose(path: string): Promise<void> {
    const others = saveAs ? (await engine.listFolder(folderOf(path))).entries : [];
    const replaces = others.some(({ name }) => name === baseName(path));
    if (!replaces || (await prompts.confirmReplacing([baseName(path)]))) onanswer(path);
  }

  function submit(): void {
    if (listing && text.trim()) choose(joinPath(listing.path, text.trim())).catch(fail);
  }

  const items = $derived.by(() => {
    const filter = saveAs ? "" : text.trim().toLowerCase();
    const parent = filter ? undefined : listing?.parent;
    const entries = (listing?.entries ?? [])
      .filter(
        ({ name, folder: isFolder }) =>
          name.toLowerCase().includes(filter) && (isFolder || hasExtension(name, extensions)),
      )
      .map(({ name, path, folder: isFolder }) =>
        isFolder
          ? { label: name, icon: Folder, run: () => enter(path) }
          : { label: name, icon: FileIcon, run: () => choose(path).catch(fail) },
      );
    const up = parent ? [{ label: "Parent folder", icon: CornerLeftUp, run: () => enter(parent) }] : [];
    return [...up, ...entries.slice(0, MOST_SHOWN)];
  });

  enter(folder);
</script>

<Dialog {title} width="540px" bare onclose={() => onanswer(undefined)}>
  <header>
    <h2>{title}</h2>
    <span class="truncate muted" title={listing?.path}>{listing?.path}</span>
  </header>
  {#if problem}<Banner tone="error">{problem}</Banner>{/if}
  <Picker
    label={saveAs ? "File name" : "Filter, or type a path"}
    icon={saveAs ? Save : Search}
    bind:text
    {items}
    empty={saveAs ? "This folder is empty." : "Nothing here to open."}
    onsubmit={saveAs || items.length === 0 ? submit : undefined}
  />
  <input
    bind:this={uploader}
    type="file"
    hidden
    onchange={() => pathsOf([...(uploader.files ?? [])]).then(([path]) => onanswer(path), fail)}
  />
  {#snippet footer()}
    {#if !saveAs}<Button icon={Upload} onclick={() => uploader.click()}>From this computer…</Button>{/if}
    <span class="spacer"></span>
    <Button onclick={() => onanswer(undefined)}>Cancel</Button>
    {#if saveAs}<Button variant="primary" onclick={submit}>Save</Button>{/if}
  {/snippet}
</Dialog>

<style>
  header {
    display: flex;
    gap: var(--space-4);
    align-items: baseline;
    justify-content: space-between;
    padding: var(--space-3) 14px 0;
  }

  h2 {
    flex: none;
    font-size: var(--text-large);
    font-weight: 600;
  }
</style>

<script lang="ts">
  import FilePlus from "@lucide/svelte/icons/file-plus";
  import { LANGUAGE_NAMES } from "../../../protocol/source.ts";
  import { listExamples, open } from "../../actions/opening.ts";
  import { diagnosticsOf } from "../../connection/failures.ts";
  import { layout } from "../../state/layout.svelte.ts";
  import Badge from "../../widgets/Badge.svelte";
  import Dialog from "../../widgets/Dialog.svelte";
  import EmptyState from "../../widgets/EmptyState.svelte";

  const { onclose }: { onclose: () => void } = $props();

  function choose(path: string): void {
    open(path);
    onclose();
  }
</script>

<Dialog title="Examples" width="1300px" {onclose}>
  {#await listExamples() then examples}
    <ul {@attach (list) => list.querySelector("button")?.focus()}>
      <li>
        <button type="button" onclick={() => (layout.dialog = "new")}>
          <span class="blank"><FilePlus size={28} strokeWidth={1.25} /></span>
          <span class="name"><b>Your own</b></span>
          <span class="description muted">Choose a language, and start from a small kernel that works.</span>
        </button>
      </li>
      {#each examples as { path, title, description, languages, thumbnail } (path)}
        <li>
          <button type="button" title={description} onclick={() => choose(path)}>
            {#if thumbnail}<img src={thumbnail} alt="" />{/if}
            <span class="name">
              <b class="truncate">{title}</b>
              {#each languages as language (language)}<Badge>{LANGUAGE_NAMES[language]}</Badge>{/each}
            </span>
            <span class="description muted">{description}</span>
          </button>
        </li>
      {/each}
    </ul>
  {:catch error}
    <EmptyState title="The examples cannot be listed" hint={diagnosticsOf(error)[0]?.message} />
  {/await}
</Dialog>

<style>
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(216px, 1fr));
    gap: var(--space-3);
  }

  button {
    display: flex;
    flex-direction: column;
    width: 100%;
    height: 100%;
    overflow: hidden;
    border: 1px solid var(--border);
    border-radius: 7px;
    background: var(--surface);
  }

  button:hover {
    border-color: var(--accent);
  }

  img,
  .blank {
    width: 100%;
    aspect-ratio: 1.75;
    object-fit: cover;
  }

  .blank {
    display: grid;
    place-items: center;
    background: var(--accent-soft);
    color: var(--accent);
  }

  .name {
    display: flex;
    gap: var(--space-1);
    align-items: center;
    width: 100%;
    padding: var(--space-2) 10px 2px;
  }

  b {
    margin-right: auto;
    font-weight: 600;
  }

  .description {
    padding: 0 10px 10px;
    font-size: var(--text-small);
  }
</style>

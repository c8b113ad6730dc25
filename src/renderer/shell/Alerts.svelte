<!-- Banners about a lost connection, a conflict with the disk, or another unsaved version of a file. -->
<script lang="ts">
  import { overwrite } from "../actions/saving.ts";
  import { connection } from "../connection/connection.svelte.ts";
  import { baseName } from "../connection/paths.ts";
  import { notices } from "../state/notices.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Banner from "../widgets/Banner.svelte";
  import Button from "../widgets/Button.svelte";
</script>

{#if connection.isLost}
  <Banner tone="error">
    The connection to Scoria was lost. Reconnecting… You can go on editing, and your changes are kept.
  </Banner>
{/if}
{#each workbench.project.files.filter(({ conflict }) => conflict) as file (file)}
  <Banner tone="warning">
    {baseName(file.path)} has changed on disk, and you have unsaved edits to it.
    {#snippet actions()}
      <Button label="Undo brings your edits back" onclick={() => file.revert()}>
        Load the disk's version
      </Button>
      <Button onclick={() => notices.attempt("save", () => overwrite(file))}>Overwrite it with mine</Button>
    {/snippet}
  </Banner>
{/each}
{#each workbench.project.files as file (file)}
  {@const [draft] = file.spareDrafts}
  {#if draft}
    <Banner tone="accent">
      There is another unsaved version of {baseName(file.path)}.
      {#snippet actions()}
        <Button label="Your edits here are kept as the other version" onclick={() => file.switchTo(draft)}>
          Switch to it
        </Button>
        <Button onclick={() => file.discardSpare(draft)}>Discard it</Button>
      {/snippet}
    </Banner>
  {/if}
{/each}

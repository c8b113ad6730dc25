<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import { recentItems } from "../actions/opening.ts";
  import { experimentName } from "../connection/paths.ts";
  import { commands } from "../state/commands.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Menu from "../widgets/Menu.svelte";
  import type { MenuItem } from "../widgets/types.ts";
  import UnsavedDot from "../widgets/UnsavedDot.svelte";

  function items(...ids: string[]): MenuItem[] {
    return ids.map((id) => {
      const { title = id, key } = commands.get(id) ?? {};
      return { label: title, key, disabled: !commands.canRun(id), run: () => commands.run(id) };
    });
  }

  const groups = $derived([
    items("new", "open", "gallery"),
    items("save", "save-as", "revert"),
    items("undo", "redo", "settings"),
    recentItems(),
  ]);
</script>

<Menu label="Open, save and recent files" {groups}>
  <h1 class="truncate" title={workbench.document.path}>
    {workbench.experiment?.title ?? experimentName(workbench.document.path)}
  </h1>
  {#if workbench.project.dirty}<UnsavedDot />{/if}
  <ChevronDown size={12} />
</Menu>

<style>
  h1 {
    max-width: 17vw;
    color: var(--text);
    font-size: 13px;
    font-weight: 600;
  }
</style>

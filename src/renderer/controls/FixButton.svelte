<!-- Makes the change that a problem offers, as one step of undo, and runs again. -->
<script lang="ts">
  import { setValue } from "../../experiment/json-edit.ts";
  import type { Fix } from "../../protocol/diagnostic.ts";
  import { live } from "../state/live.svelte.ts";
  import { runner } from "../state/runner.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import Button from "../widgets/Button.svelte";

  const { fix }: { fix: Fix } = $props();

  function apply(): void {
    workbench.rewrite((text) =>
      fix.edits.reduce((edited, { path, value }) => setValue(edited, path, value), text),
    );
    if (runner.result) live.request();
  }
</script>

<Button onclick={apply}>{fix.label}</Button>

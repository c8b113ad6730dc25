<!-- Every command, example and recent file, found by a few of its letters. -->
<script lang="ts">
  import Search from "@lucide/svelte/icons/search";
  import { computeCommandScore } from "bits-ui";
  import { tick } from "svelte";
  import type { ExampleInfo } from "../../../protocol/files.ts";
  import { listExamples, open, recentItems } from "../../actions/opening.ts";
  import { commands } from "../../state/commands.svelte.ts";
  import { workbench } from "../../state/workbench.svelte.ts";
  import Dialog from "../../widgets/Dialog.svelte";
  import Picker from "../../widgets/Picker.svelte";
  import type { MenuItem } from "../../widgets/types.ts";

  const { onclose }: { onclose: () => void } = $props();

  const MOST_SHOWN = 200;

  let text = $state("");
  let examples: ExampleInfo[] = $state.raw([]);

  listExamples().then(
    (listed) => (examples = listed),
    () => undefined,
  );

  const all: MenuItem[] = $derived([
    ...commands
      .available()
      .filter(({ id }) => id !== "palette")
      .map(({ id, title, key }) => ({ label: title, key, run: () => commands.run(id) })),
    ...Object.keys(workbench.experiment?.buffers ?? {}).map((name) => ({
      label: `Inspect ${name}`,
      detail: "buffer",
      run: () => workbench.inspect(name),
    })),
    ...recentItems().map((item) => ({ ...item, label: `Open ${item.label}` })),
    ...examples.map(({ title, path }) => ({
      label: `Open ${title}`,
      detail: "example",
      run: () => open(path),
    })),
  ]);

  /** The dialog closes first, so that the action finds the focus where it was. */
  function closing(item: MenuItem): MenuItem {
    return { ...item, run: () => (onclose(), tick().then(item.run)) };
  }

  const items = $derived(
    all
      .map((item) => ({ item, score: text.trim() ? computeCommandScore(item.label, text.trim()) : 1 }))
      .filter(({ score }) => score > 0.01)
      .sort((a, b) => b.score - a.score)
      .slice(0, MOST_SHOWN)
      .map(({ item }) => closing(item)),
  );
</script>

<Dialog title="Commands" width="540px" bare {onclose}>
  <Picker
    label="Find a command, a buffer or an example"
    icon={Search}
    bind:text
    {items}
    empty="Nothing matches."
  />
</Dialog>

<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import ChevronUp from "@lucide/svelte/icons/chevron-up";
  import ScanSearch from "@lucide/svelte/icons/scan-search";
  import type { SearchTarget } from "../../../protocol/inspect.ts";
  import { engine } from "../../connection/engine.ts";
  import { notices } from "../../state/notices.svelte.ts";
  import { newChannel } from "../../state/viewer/live-query.svelte.ts";
  import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
  import Button from "../../widgets/Button.svelte";
  import Menu from "../../widgets/Menu.svelte";
  import TextField from "../../widgets/TextField.svelte";
  import { resolveBits } from "./radix.ts";

  const { shown }: { shown: ShownBuffer } = $props();

  const channel = newChannel();
  let text = $state("");
  let searches = 0;

  const shortcuts = $derived([
    { label: "Next NaN", run: () => findWord("NaN") },
    { label: "Next infinity", run: () => findWord("infinity") },
    { label: "Next mismatch", disabled: !shown.comparison, run: () => findWord("mismatch") },
    { label: "Next that is not zero", run: () => findWord("!= 0") },
  ]);

  /** A choice from the menu is written into the field, so that Next and Previous search for it too. */
  function findWord(word: string): Promise<void> {
    text = word;
    return find(false);
  }

  function targetOf(wanted: string): SearchTarget {
    const word = wanted.toLowerCase();
    if (word === "nan" || word === "infinity" || word === "mismatch") return { kind: word };
    const { type } = shown.layout.fields[shown.cell?.field ?? 0]!;
    return { kind: "value", text: resolveBits(wanted, type, shown.settings.radix) };
  }

  async function find(backwards: boolean): Promise<void> {
    const { cell: from, buffer } = shown;
    const wanted = text.trim() || (shown.comparison ? "mismatch" : "");
    if (!wanted) return;
    const number = ++searches;
    try {
      const view = shown.viewOf("difference");
      const { found } = await engine.inspect({
        kind: "search",
        view,
        channel,
        target: targetOf(wanted),
        from,
        backwards,
      });
      if (found) shown.select(found);
      else notices.tell(`No match for “${wanted}” in ${buffer.name}.`);
    } catch (error) {
      if (number === searches) notices.error(error);
    }
  }
</script>

<div class="search" role="search" aria-label="Buffer">
  <TextField
    label="Find a value, a comparison such as > 0.5, NaN, infinity or mismatch"
    placeholder="Find"
    width="100%"
    data-viewer-focus="find"
    bind:value={text}
    onkeydown={(event) => event.key === "Enter" && !event.ctrlKey && !event.metaKey && find(event.shiftKey)}
  />
  <Button
    variant="quiet"
    icon={ChevronUp}
    label="Previous match"
    key="Shift+Enter"
    onclick={() => find(true)}
  />
  <Button variant="quiet" icon={ChevronDown} label="Next match" key="Enter" onclick={() => find(false)} />
  <Menu label="Find special values" icon={ScanSearch} groups={[shortcuts]} />
</div>

<style>
  .search {
    display: grid;
    flex: 1 1 150px;
    grid-template-columns: minmax(0, 1fr) repeat(3, auto);
    align-items: center;
  }
</style>

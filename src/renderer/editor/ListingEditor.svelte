<!-- Generated text, to read and to select in. -->
<script lang="ts">
  import { EditorState, StateEffect } from "@codemirror/state";
  import { EditorView } from "@codemirror/view";
  import { untrack } from "svelte";
  import { reading } from "./extensions.ts";
  import { loadLanguage } from "./languages.ts";
  import { lightLines, linking } from "./linked-lines.ts";
  import type { LineRange } from "./links.ts";

  interface Props {
    label: string;
    language: "wat" | "spirv";
    text: string;
    linked: readonly number[];
    onselect: (range: LineRange) => void;
  }

  const { label, language, text, linked, onselect }: Props = $props();

  let view: EditorView | undefined = $state.raw();

  function mount(parent: HTMLElement): () => void {
    const extensions = [reading(label), EditorState.readOnly.of(true), linking((range) => onselect(range))];
    const created = new EditorView({ parent, extensions });
    void loadLanguage(language).then((loaded) =>
      created.dispatch({ effects: StateEffect.appendConfig.of(loaded) }),
    );
    view = created;
    return () => created.destroy();
  }

  $effect(() => {
    if (!view) return;
    if (view.state.doc.toString() !== text) {
      const { scrollTop } = view.scrollDOM;
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
      view.scrollDOM.scrollTop = scrollTop;
    }
    lightLines(view, linked);
  });
</script>

<div {@attach (parent) => untrack(() => mount(parent))}></div>

<style>
  div {
    flex: 1;
    min-height: 0;
  }
</style>

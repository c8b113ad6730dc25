<!-- Generated text, to read and to select in. -->
<script lang="ts">
  import { Compartment, EditorState, StateEffect } from "@codemirror/state";
  import { EditorView } from "@codemirror/view";
  import { untrack } from "svelte";
  import { preferences } from "../state/preferences.svelte.ts";
  import { reading } from "./extensions.ts";
  import { loadLanguage } from "./languages.ts";
  import { lightLines, linking } from "./linked-lines.ts";
  import type { LineRange } from "./links.ts";
  import { wrapping } from "./wrapping.ts";

  interface Props {
    label: string;
    language: "wat" | "spirv";
    text: string;
    linked: readonly number[];
    onselect: (range: LineRange) => void;
  }

  const { label, language, text, linked, onselect }: Props = $props();

  const wrapSlot = new Compartment();
  const wraps = $derived(preferences.current.wrap);
  let view: EditorView | undefined = $state.raw();

  function mount(parent: HTMLElement): () => void {
    const extensions = [
      reading(label),
      EditorState.readOnly.of(true),
      linking((range) => onselect(range)),
      wrapSlot.of([]),
    ];
    const created = new EditorView({ parent, extensions });
    void loadLanguage(language).then((loaded) =>
      created.dispatch({ effects: StateEffect.appendConfig.of(loaded) }),
    );
    view = created;
    return () => created.destroy();
  }

  $effect(() => view?.dispatch({ effects: wrapSlot.reconfigure(wraps ? wrapping : []) }));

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

<!-- Generated text, to read and to select in. -->
<script lang="ts">
  import { Compartment, EditorState, StateEffect } from "@codemirror/state";
  import { EditorView } from "@codemirror/view";
  import { untrack } from "svelte";
  import { WAT_VIEW_FILE } from "../../protocol/source.ts";
  import { debug } from "../state/debug/debugger.svelte.ts";
  import { preferences } from "../state/preferences.svelte.ts";
  import { debugging, followDebugger } from "./debug/debugging.svelte.ts";
  import { reading } from "./extensions.ts";
  import { loadLanguage } from "./languages.ts";
  import { lightLines, linking } from "./linked-lines.ts";
  import type { LineRange } from "./links.ts";
  import { offsetsOf } from "./marks.ts";
  import { wrapping } from "./wrapping.ts";

  interface Props {
    label: string;
    language: "wat" | "spirv" | "assembly";
    text: string;
    linked?: readonly number[];
    onselect?: (range: LineRange) => void;
    /** The debugger steps through this text. */
    isDebugged?: boolean;
  }

  const { label, language, text, linked = [], onselect, isDebugged }: Props = $props();

  const wrapSlot = new Compartment();
  const wraps = $derived(preferences.current.wrap);
  let view: EditorView | undefined = $state.raw();

  function mount(parent: HTMLElement): () => void {
    const extensions = [
      reading(label),
      EditorState.readOnly.of(true),
      linking((range) => onselect?.(range)),
      isDebugged ? debugging(WAT_VIEW_FILE) : [],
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

  $effect(() => {
    if (view && isDebugged) followDebugger(view, WAT_VIEW_FILE);
  });

  $effect(() => {
    const { file, line } = { ...debug.frame };
    if (!view || !isDebugged || file !== WAT_VIEW_FILE) return;
    const { from } = offsetsOf(view.state.doc, { line });
    view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { yMargin: 80 }) });
  });
</script>

<div {@attach (parent) => untrack(() => mount(parent))}></div>

<style>
  div {
    flex: 1;
    min-height: 0;
  }
</style>

<!-- Edits one file. Remount it for another file. The cursor and the undo history are kept in the `OpenFile`. -->
<script lang="ts">
  import type { Extension } from "@codemirror/state";
  import { EditorView } from "@codemirror/view";
  import { untrack } from "svelte";
  import { languageOf } from "../../protocol/source.ts";
  import { baseName } from "../connection/paths.ts";
  import { heat } from "../state/heat.svelte.ts";
  import { preferences } from "../state/preferences.svelte.ts";
  import { problems } from "../state/problems.svelte.ts";
  import { editorSlot } from "../state/project/open-file.svelte.ts";
  import type { OpenFile } from "../state/project/open-file.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import { reading, writing } from "./extensions.ts";
  import { heatGutter } from "./heat-gutter.ts";
  import { loadLanguage } from "./languages.ts";
  import { lightLines, linking } from "./linked-lines.ts";
  import type { LineRange } from "./links.ts";
  import { offsetsOf, setMarks } from "./marks.ts";
  import { wrapping } from "./wrapping.ts";

  interface Props {
    file: OpenFile;
    linked?: readonly number[];
    onselect?: (range: LineRange) => void;
  }

  const { file: given, linked = [], onselect }: Props = $props();

  const MOST_MARKS = 100;

  const file = untrack(() => given);
  const fixed = [writing, reading(`Text of ${baseName(file.path)}`), linking((range) => onselect?.(range))];
  const counts = $derived(heat.of(file.path));
  const gutter = $derived(counts ? heatGutter(counts) : []);
  const wraps = $derived(preferences.current.wrap);
  let language: Extension = $state.raw([]);
  let view: EditorView | undefined = $state.raw();

  void loadLanguage(file === workbench.project.file ? "json" : (languageOf(file.path) ?? "c")).then(
    (loaded) => (language = loaded),
  );

  function mount(parent: HTMLElement): () => void {
    const created = new EditorView({
      parent,
      state: file.state,
      scrollTo: EditorView.scrollIntoView(file.state.selection.main.head, { y: "center" }),
      dispatchTransactions: (transactions) => file.apply(transactions),
    });
    view = file.view = created;
    return () => {
      if (file.view === created) file.view = undefined;
      created.destroy();
    };
  }

  $effect(() =>
    view?.dispatch({ effects: editorSlot.reconfigure([fixed, language, gutter, wraps ? wrapping : []]) }),
  );

  $effect(() => {
    const here = problems.all.filter((problem) => problem.file === file.path && problem.line !== undefined);
    view?.dispatch({ effects: setMarks.of(here.slice(0, MOST_MARKS)) });
  });

  $effect(() => view && lightLines(view, linked));

  $effect(() => {
    if (!view || workbench.revealed?.file !== file) return;
    const { place, takesFocus } = workbench.revealed;
    const { from } = offsetsOf(view.state.doc, place);
    workbench.revealed = undefined;
    view.dispatch({
      selection: { anchor: from },
      effects: EditorView.scrollIntoView(from, { y: "start", yMargin: 80 }),
    });
    if (takesFocus) view.focus();
  });
</script>

<div {@attach mount}></div>

<style>
  div {
    flex: 1;
    min-height: 0;
    container-type: inline-size;
  }
</style>

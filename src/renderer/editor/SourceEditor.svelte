<!-- Edits one file. Remount it for another file. The cursor and the undo history are kept in the `OpenFile`. -->
<script lang="ts">
  import type { Extension } from "@codemirror/state";
  import { EditorView } from "@codemirror/view";
  import { untrack } from "svelte";
  import { isShaderLanguage, languageOf } from "../../protocol/source.ts";
  import { openIncluded } from "../actions/included-files.ts";
  import { connection } from "../connection/connection.svelte.ts";
  import { baseName } from "../connection/paths.ts";
  import { commands } from "../state/commands.svelte.ts";
  import { heat } from "../state/heat.svelte.ts";
  import { laneMarks } from "../state/lane-marks.svelte.ts";
  import { notices } from "../state/notices.svelte.ts";
  import { preferences } from "../state/preferences.svelte.ts";
  import { problems } from "../state/problems.svelte.ts";
  import { editorSlot } from "../state/project/open-file.svelte.ts";
  import type { OpenFile } from "../state/project/open-file.svelte.ts";
  import { workbench } from "../state/workbench.svelte.ts";
  import { debugging, followDebugger } from "./debug/debugging.svelte.ts";
  import { reading, writing } from "./extensions.ts";
  import { heatGutter } from "./heat-gutter.ts";
  import { loadHelp } from "./help/help.ts";
  import type { Help } from "./help/help.ts";
  import { laneGutter } from "./lane-gutter.ts";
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
  const marks = $derived(laneMarks.of(file.path));
  const markGutter = $derived(marks ? laneGutter(marks) : []);
  const wraps = $derived(preferences.current.wrap);
  let language: Extension = $state.raw([]);
  let view: EditorView | undefined = $state.raw();

  let help: Help | undefined = $state.raw();

  // A header's extension says little, so it is taken to be in its kernel's language.
  const written = languageOf(file.path) ?? languageOf(workbench.step?.step.kernel ?? "") ?? "c";
  const isExperiment = file === workbench.project.file;
  const isDebuggable = !isExperiment && !isShaderLanguage(written);
  const debugMarks = isDebuggable ? debugging(file.path) : [];
  void loadLanguage(isExperiment ? "json" : written).then((loaded) => (language = loaded));

  $effect(() => {
    if (isExperiment || help || !connection.isOpen) return;
    loadHelp(written, {
      include: (name, own) => void openIncluded(file, name, own).catch(notices.error),
      declaration: (place) => void workbench.reveal(place),
    }).then((loaded) => (help = loaded), notices.error);
  });

  function followName(): void {
    if (view && !help?.follow(view, view.state.selection.main.head))
      notices.tell("Put the cursor on an included file, or on a name from Scoria's headers.");
  }

  $effect(
    () =>
      help &&
      commands.register({
        id: "follow",
        title: "Open the file or declaration at the cursor",
        key: "Alt+Shift+G",
        run: followName,
      }),
  );

  function mount(parent: HTMLElement): () => void {
    const created = new EditorView({
      parent,
      state: file.state,
      scrollTo: EditorView.scrollIntoView(file.state.selection.main.head, { y: "center" }),
      // CodeMirror reports a loss of focus a moment late, when this view may be gone and its state out of date.
      dispatchTransactions: (transactions, from) => file.view === from && file.apply(transactions),
    });
    view = file.view = created;
    return () => {
      if (file.view === created) file.view = undefined;
      created.destroy();
    };
  }

  $effect(() =>
    view?.dispatch({
      effects: editorSlot.reconfigure([
        fixed,
        language,
        debugMarks,
        help?.extension ?? [],
        gutter,
        markGutter,
        wraps ? wrapping : [],
      ]),
    }),
  );

  $effect(() => {
    const here = problems.all.filter((problem) => problem.file === file.path && problem.line !== undefined);
    view?.dispatch({ effects: setMarks.of(here.slice(0, MOST_MARKS)) });
  });

  $effect(() => {
    if (view && isDebuggable) followDebugger(view, file.path);
  });

  $effect(() => view && lightLines(view, linked));

  $effect(() => {
    if (!view || workbench.revealed?.file !== file) return;
    const { place, manner } = workbench.revealed;
    // With no line to go to, the file opens where it was left.
    const from = place.line ? offsetsOf(view.state.doc, place).from : view.state.selection.main.head;
    workbench.revealed = undefined;
    view.dispatch({
      selection: { anchor: from },
      effects: EditorView.scrollIntoView(from, { y: manner === "follow" ? "nearest" : "start", yMargin: 80 }),
    });
    if (manner === "edit") view.focus();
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

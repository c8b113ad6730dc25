<script lang="ts">
  import { Pane, PaneGroup } from "paneforge";
  import type { PaneGroupStorage } from "paneforge";
  import { untrack } from "svelte";
  import CodePane from "../editor/CodePane.svelte";
  import Sidebar from "../forms/Sidebar.svelte";
  import { layout } from "../state/layout.svelte.ts";
  import { preferences } from "../state/preferences.svelte.ts";
  import BufferViewer from "../viewer/BufferViewer.svelte";
  import Divider from "../widgets/Divider.svelte";
  import Dock from "./Dock.svelte";
  import Guard from "./Guard.svelte";
  import Notices from "./Notices.svelte";

  const SIDEBAR_PIXELS = 288;

  const storage: PaneGroupStorage = {
    getItem: (name) => untrack(() => preferences.current.panes[name] ?? null),
    setItem: (name, sizes) =>
      untrack(() => preferences.change({ panes: { ...preferences.current.panes, [name]: sizes } })),
  };

  const sidebarPercent = Math.min(20, (100 * SIDEBAR_PIXELS) / innerWidth);
  /** A chart needs about 260 pixels. */
  const dockPercent = innerHeight < 800 ? 42 : 36;
  /** Eighty columns of code, where the viewer can spare the room. */
  const editorPercent = innerWidth >= 1400 && innerWidth < 1600 ? 55 : 50;
  const hidesTop = $derived(layout.maximised === "dock");
  const hidesDock = $derived(layout.maximised === "editor" || layout.maximised === "viewer");
  const hidesEditor = $derived(layout.maximised === "viewer");
  const hidesViewer = $derived(!hidesEditor && (layout.sideBySide || layout.maximised === "editor"));
</script>

<PaneGroup direction="horizontal" autoSaveId="window" {storage} keyboardResizeBy={2}>
  <Pane defaultSize={sidebarPercent} maxSize={45} style="min-width: 264px" order={0}>
    <div class="side">
      <div><Guard><Sidebar /></Guard></div>
      <Notices />
    </div>
  </Pane>
  <Divider label="Resize the sidebar" />
  <Pane order={1}>
    <PaneGroup direction="vertical" autoSaveId="rows" {storage} keyboardResizeBy={2}>
      <Pane minSize={15} hidden={hidesTop}>
        <PaneGroup direction="horizontal" autoSaveId="columns" {storage} keyboardResizeBy={2}>
          <Pane defaultSize={editorPercent} minSize={15} hidden={hidesEditor}>
            <section aria-label="Editor" data-region="editor"><Guard><CodePane /></Guard></section>
          </Pane>
          <Divider label="Resize the editor" hidden={hidesEditor || hidesViewer} />
          <Pane minSize={20} hidden={hidesViewer}>
            <div data-region="viewer"><Guard><BufferViewer /></Guard></div>
          </Pane>
        </PaneGroup>
      </Pane>
      <Divider label="Resize the panels" hidden={hidesTop || hidesDock} />
      <Pane defaultSize={dockPercent} minSize={6} hidden={hidesDock}>
        <section aria-label="Panels" data-region="dock"><Dock /></section>
      </Pane>
    </PaneGroup>
  </Pane>
</PaneGroup>

<style>
  [data-region] {
    height: 100%;
  }

  .side {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    height: 100%;
  }
</style>

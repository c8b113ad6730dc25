<!-- Fetches the tiles in view and draws them. -->
<script lang="ts">
  import { diagnosticsOf } from "../../connection/failures.ts";
  import { theme } from "../../design/theme.svelte.ts";
  import { runner } from "../../state/runner.svelte.ts";
  import { viewer } from "../../state/viewer/viewer.svelte.ts";
  import type { Colouring } from "./colours.ts";
  import { Painter, tilesInView, type Scene } from "./painter.ts";
  import { sampledRange, TileCache, type TileSource } from "./tiles.ts";

  interface Props extends Omit<Scene, "backdrop" | "font"> {
    source: TileSource;
    /**
     * Its range is absent until the whole buffer has been scanned. Until then, the range of the tiles in
     * view is used.
     */
    palette: Omit<Colouring, "range"> & Partial<Colouring>;
    /** The buffer has isolated values that must be shown, and that sampling could miss. */
    thorough: boolean;
  }

  const { source, palette, thorough, ...seen }: Props = $props();

  const COLOURING_MILLISECONDS = 25;
  let canvas: HTMLCanvasElement;
  let changes = $state(0);
  let isCurrent = $state(false);
  let problem: string | undefined = $state();

  const sourceKey = $derived(JSON.stringify(source));
  const cache = $derived(
    new TileCache(JSON.parse(sourceKey), (error) => {
      problem = error === undefined || runner.busy ? undefined : diagnosticsOf(error)[0]?.message;
      changes++;
    }),
  );
  const backdrop = $derived([theme.color("surface"), theme.color("border")] as const);
  const font = theme.color("font-mono");

  $effect(() => {
    void changes;
    if (seen.view.width === 0 || seen.view.height === 0) return;
    const scene: Scene = { ...seen, backdrop, font };
    const places = tilesInView(scene);
    const found = cache.request(places, viewer.revision, thorough);
    isCurrent = false;
    const others =
      found.tiles.length < places.length
        ? cache.all.filter(({ place }) => place.level !== places[0]!.level)
        : [];
    // The last frame stays up until there is something to replace it with.
    if (found.tiles.length + others.length === 0) return;

    const colours = { ...palette, range: palette.range ?? sampledRange(found.tiles) };
    const frame = requestAnimationFrame(() => {
      const deadline = performance.now() + COLOURING_MILLISECONDS;
      const uncoloured = found.tiles.filter((tile) => !tile.hasColours(colours));
      while (uncoloured.length > 0 && performance.now() < deadline) uncoloured.pop()!.colour(colours);
      canvas.width = Math.round(scene.view.width * devicePixelRatio);
      canvas.height = Math.round(scene.view.height * devicePixelRatio);
      new Painter(canvas.getContext("2d")!, scene).paint(
        found.tiles,
        others.sort((a, b) => b.place.level - a.place.level),
      );
      if (uncoloured.length > 0) changes++;
      else isCurrent = found.isCurrent && palette.range !== undefined;
    });
    return () => cancelAnimationFrame(frame);
  });
</script>

<canvas bind:this={canvas} data-testid="image" aria-busy={!isCurrent}></canvas>
{#if problem}<p role="alert">{problem}</p>{/if}

<style>
  canvas,
  p {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
  }

  p {
    display: grid;
    place-items: center;
    padding: var(--space-4);
    background: var(--surface);
    color: var(--error);
  }
</style>

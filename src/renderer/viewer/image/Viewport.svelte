<!-- Zooms, pans and picks pixels, by pointer or by keyboard. -->
<script lang="ts">
  import { untrack, type Snippet } from "svelte";
  import { commands } from "../../state/commands.svelte.ts";
  import { clamp } from "../../state/viewer/figures.ts";
  import type { Camera } from "../../state/viewer/settings.svelte.ts";
  import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
  import {
    centreCamera,
    fitCamera,
    followPixel,
    toImage,
    zoomCamera,
    type ImagePoint,
    type Size,
  } from "./camera.ts";
  import type { Picture } from "./picture.ts";

  interface Props {
    shown: ShownBuffer;
    picture: Picture;
    children: Snippet<[{ camera: Camera; view: Size; selected?: ImagePoint }]>;
  }

  const { shown, picture, children }: Props = $props();

  const DRAG_PIXELS = 4;
  const DIRECTIONS: Record<string, ImagePoint> = {
    ArrowLeft: { x: -1, y: 0 },
    ArrowRight: { x: 1, y: 0 },
    ArrowUp: { x: 0, y: -1 },
    ArrowDown: { x: 0, y: 1 },
  };
  let width = $state(0);
  let height = $state(0);
  let drag: { from: ImagePoint; camera: Camera; hasMoved: boolean } | undefined = $state();

  const { settings, cell } = $derived(shown);
  const view = $derived({ width, height });
  const camera = $derived(
    settings.camera ? centreCamera(settings.camera, settings.camera, picture) : fitCamera(picture, view),
  );
  const pixel = $derived(cell && picture.pixelOf(cell));
  const selected = $derived(pixel?.slice === picture.slice ? pixel : undefined);
  const isMeasured = $derived(width > 0);

  $effect(() => {
    if (!cell || !isMeasured) return;
    untrack(() => {
      settings.slice = pixel!.slice;
      if (settings.camera) settings.camera = followPixel(camera, pixel!, view);
    });
  });

  export function scale(): number {
    return camera.scale;
  }

  export function zoom(
    factor: number,
    about: ImagePoint = selected ? { x: selected.x + 0.5, y: selected.y + 0.5 } : camera,
  ): void {
    settings.camera = zoomCamera(camera, factor, about, picture, view);
  }

  function pointOf(event: MouseEvent): ImagePoint {
    const { left, top } = (event.currentTarget as HTMLElement).getBoundingClientRect();
    return toImage(camera, view, { x: event.clientX - left, y: event.clientY - top });
  }

  function pick({ x, y }: ImagePoint): void {
    settings.cell = picture.cellAt({ x: Math.floor(x), y: Math.floor(y) });
  }

  function grab(event: PointerEvent & { currentTarget: HTMLElement }): void {
    if (event.button > 1) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    drag = { from: { x: event.clientX, y: event.clientY }, camera, hasMoved: false };
  }

  function move({ clientX, clientY }: PointerEvent): void {
    if (!drag) return;
    const [x, y] = [clientX - drag.from.x, clientY - drag.from.y];
    drag.hasMoved ||= Math.hypot(x, y) > DRAG_PIXELS;
    const centre = { x: drag.camera.x - x / camera.scale, y: drag.camera.y - y / camera.scale };
    if (drag.hasMoved) settings.camera = centreCamera(camera, centre, picture);
  }

  function release(event: PointerEvent): void {
    if (drag && !drag.hasMoved) pick(pointOf(event));
    drag = undefined;
  }

  function showRow(): void {
    if (selected) settings.tab = "table";
  }

  function step({ x, y }: ImagePoint, isLong: boolean): void {
    const distance = !selected ? 0 : isLong ? Math.ceil(64 / camera.scale) : 1;
    const from = selected ?? camera;
    const to = {
      x: clamp(from.x + x * distance, 0, picture.width - 1),
      y: clamp(from.y + y * distance, 0, picture.height - 1),
    };
    if (Math.floor(to.y) * picture.width + to.x < picture.pixels) pick(to);
  }

  function press(event: KeyboardEvent): void {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in DIRECTIONS) step(DIRECTIONS[key]!, event.shiftKey);
    else if (key === "+" || key === "=" || key === "-") zoom(key === "-" ? 0.5 : 2);
    else if (key === "0") settings.camera = undefined;
    else if (key === "1") zoom(1 / camera.scale);
    else if (key === "PageUp" || key === "PageDown")
      settings.slice = clamp(picture.slice + (key === "PageUp" ? -1 : 1), 0, picture.slices - 1);
    else if (key === "Enter") commands.run("viewer.table");
    else return;
    event.preventDefault();
  }

  function zoomByWheel(node: HTMLElement): () => void {
    const turn = (event: WheelEvent): void => {
      event.preventDefault();
      // A touchpad pinch arrives as small wheel events with Control held.
      const speed = event.deltaMode !== 0 ? 16 : event.ctrlKey ? 4 : 1;
      zoom(2 ** clamp((-event.deltaY * speed) / 240, -1, 1), pointOf(event));
    };
    node.addEventListener("wheel", turn, { passive: false });
    return () => node.removeEventListener("wheel", turn);
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
<div
  role="application"
  aria-label="Image of {shown.buffer.name}"
  aria-keyshortcuts="ArrowLeft ArrowRight ArrowUp ArrowDown Enter - 0 1"
  tabindex="0"
  data-viewer-focus="view"
  class:dragging={drag?.hasMoved}
  bind:clientWidth={width}
  bind:clientHeight={height}
  onpointerdown={grab}
  onpointermove={move}
  onpointerup={release}
  onpointercancel={() => (drag = undefined)}
  ondblclick={showRow}
  onkeydown={press}
  {@attach zoomByWheel}
>
  {@render children({ camera, view, selected })}
</div>

<style>
  div {
    position: relative;
    flex: 1;
    min-width: 0;
    cursor: crosshair;
    touch-action: none;
    user-select: none;
  }

  /* The canvas would cover an outline. */
  div:focus-visible::after {
    content: "";
    position: absolute;
    inset: 0;
    border: 2px solid var(--accent);
  }

  .dragging {
    cursor: grabbing;
  }
</style>

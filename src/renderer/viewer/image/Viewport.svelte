<!-- Zooms, pans and picks pixels, by pointer or by keyboard. -->
<script lang="ts">
  import { untrack, type Snippet } from "svelte";
  import { commands } from "../../state/commands.svelte.ts";
  import { clamp } from "../../state/viewer/figures.ts";
  import type { Picture } from "../../state/viewer/picture.ts";
  import type { Camera, ImagePoint } from "../../state/viewer/settings.svelte.ts";
  import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
  import { steering } from "../../state/viewer/steering.svelte.ts";
  import { viewer } from "../../state/viewer/viewer.svelte.ts";
  import { centreCamera, fitCamera, followPixel, toImage, toView, zoomCamera, type Size } from "./camera.ts";
  import HoveredPixel from "./HoveredPixel.svelte";

  interface Props {
    shown: ShownBuffer;
    picture: Picture;
    children: Snippet<[{ camera: Camera; view: Size; selected?: ImagePoint }]>;
  }

  const { shown, picture, children }: Props = $props();

  const DRAG_PIXELS = 4;
  const READOUT_HEIGHT = 52;
  const DIRECTIONS: Record<string, ImagePoint> = {
    ArrowLeft: { x: -1, y: 0 },
    ArrowRight: { x: 1, y: 0 },
    ArrowUp: { x: 0, y: -1 },
    ArrowDown: { x: 0, y: 1 },
  };
  let width = $state(0);
  let height = $state(0);
  let drag: { from: ImagePoint; camera: Camera; hasMoved: boolean } | undefined = $state();
  let isSteering = false;

  const { settings, cell } = $derived(shown);
  const view = $derived({ width, height });
  const camera = $derived(
    settings.camera ? centreCamera(settings.camera, settings.camera, picture) : fitCamera(picture, view),
  );
  const pixel = $derived(cell && picture.pixelOf(cell));
  const selected = $derived(pixel?.slice === picture.slice ? pixel : undefined);
  const hovered = $derived(
    viewer.hover?.width === picture.width &&
      viewer.hover.height === picture.height &&
      picture.cellAt(viewer.hover)
      ? viewer.hover
      : undefined,
  );
  const isMeasured = $derived(width > 0);

  $effect(() => {
    if (!cell || !isMeasured) return;
    untrack(() => {
      settings.slice = pixel!.slice;
      if (settings.camera) settings.camera = followPixel(camera, pixel!, view);
    });
  });

  $effect(() => () => void (viewer.hover = undefined));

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
    shown.select(picture.cellAt({ x: Math.floor(x), y: Math.floor(y) }));
  }

  function grab(event: PointerEvent & { currentTarget: HTMLElement }): void {
    if (event.button > 1) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    isSteering = steering.isOn && event.button === 0 && !event.shiftKey;
    if (isSteering) steer(event, true, false);
    else drag = { from: { x: event.clientX, y: event.clientY }, camera, hasMoved: false };
  }

  function steer(event: PointerEvent, isDown: boolean, joined: boolean = true): void {
    steering.steer({ ...pointOf(event), width: picture.width, height: picture.height, isDown }, joined);
  }

  function hover(event: MouseEvent): void {
    const { x, y } = pointOf(event);
    viewer.hover = { x: Math.floor(x), y: Math.floor(y), width: picture.width, height: picture.height };
  }

  function move(event: PointerEvent): void {
    hover(event);
    if (isSteering) steer(event, true);
    if (!drag) return;
    const [x, y] = [event.clientX - drag.from.x, event.clientY - drag.from.y];
    drag.hasMoved ||= Math.hypot(x, y) > DRAG_PIXELS;
    const centre = { x: drag.camera.x - x / camera.scale, y: drag.camera.y - y / camera.scale };
    if (drag.hasMoved) settings.camera = centreCamera(camera, centre, picture);
  }

  function release(event: PointerEvent): void {
    if (isSteering) steer(event, false);
    else if (drag && !drag.hasMoved && event.type === "pointerup") pick(pointOf(event));
    [drag, isSteering] = [undefined, false];
  }

  function showRow(): void {
    if (selected && !steering.isOn) settings.tab = "table";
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
  onpointercancel={release}
  onpointerleave={() => (viewer.hover = undefined)}
  ondblclick={showRow}
  onkeydown={press}
  {@attach zoomByWheel}
>
  {@render children({ camera, view, selected })}
  {#if hovered}<HoveredPixel
      {shown}
      {picture}
      pixel={hovered}
      isRaised={toView(camera, view, hovered).y > height - READOUT_HEIGHT}
    />{/if}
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
    border: 2px solid var(--focus);
  }

  .dragging {
    cursor: grabbing;
  }
</style>

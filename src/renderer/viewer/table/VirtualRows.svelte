<!-- Scrolls through any number of rows. Browsers cap an element's height, so a long table's scroll bar is scaled. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import type { HTMLAttributes } from "svelte/elements";
  import { clamp } from "../../state/viewer/figures.ts";

  interface Props extends HTMLAttributes<HTMLDivElement> {
    /** The height and width of everything, and how far it is scrolled, in pixels. */
    contentHeight: number;
    contentWidth: number;
    top: number;
    left: number;
    /** The size of the part in view. */
    height: number;
    width: number;
    element?: HTMLDivElement;
    children: Snippet;
  }

  let {
    contentHeight,
    contentWidth,
    top = $bindable(),
    left = $bindable(),
    height = $bindable(),
    width = $bindable(),
    element = $bindable(),
    children,
    ...rest
  }: Props = $props();

  const TALLEST = 2 ** 22;
  const LINE_PIXELS = 22;
  const trackHeight = $derived(Math.min(contentHeight, TALLEST));
  const lastTop = $derived(Math.max(0, contentHeight - height));
  const scale = $derived(contentHeight > TALLEST ? lastTop / (TALLEST - height) : 1);
  /** Where this component last put the scroll bar, to tell that from the user's scrolling. */
  let placedAt = 0;

  $effect(() => {
    if (!element) return;
    element.scrollTo(left, top / scale);
    placedAt = element.scrollTop;
  });

  function follow({ currentTarget }: { currentTarget: HTMLDivElement }): void {
    const { scrollTop, scrollLeft, scrollHeight, clientHeight } = currentTarget;
    left = scrollLeft;
    if (scrollTop === placedAt) return;
    top = scrollTop + clientHeight >= scrollHeight - 1 ? lastTop : clamp(scrollTop * scale, 0, lastTop);
  }

  /** On a scaled bar, one notch of the wheel would pass over thousands of rows. */
  function scrollByWheel(node: HTMLDivElement): () => void {
    const turn = (event: WheelEvent): void => {
      if (scale === 1 || event.ctrlKey || event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY))
        return;
      event.preventDefault();
      top = clamp(top + event.deltaY * (event.deltaMode === 0 ? 1 : LINE_PIXELS), 0, lastTop);
    };
    node.addEventListener("wheel", turn, { passive: false });
    return () => node.removeEventListener("wheel", turn);
  }
</script>

<div
  {...rest}
  class="scroller"
  bind:this={element}
  bind:clientHeight={height}
  bind:clientWidth={width}
  onscroll={follow}
  {@attach scrollByWheel}
>
  <div class="track" role="presentation" style:height="{trackHeight}px" style:width="{contentWidth}px">
    <div class="window" role="presentation" style:height="{Math.min(height, trackHeight)}px">
      {@render children()}
    </div>
  </div>
</div>

<style>
  .scroller {
    flex: 1;
    min-height: 0;
    overflow: auto;
    overflow-anchor: none;
  }

  .track {
    min-width: 100%;
  }

  .window {
    position: sticky;
    top: 0;
    overflow: clip;
  }
</style>

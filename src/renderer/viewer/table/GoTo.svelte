<script lang="ts">
  import { formatCount } from "../../../protocol/format.ts";
  import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
  import { parseNumber } from "../../widgets/parse-number.ts";
  import TextField from "../../widgets/TextField.svelte";

  const { shown }: { shown: ShownBuffer } = $props();

  /** An index, a negative one that counts from the end, or a position such as `3, 40`. */
  function indexOf(text: string): number | undefined {
    const { shape, length } = shown;
    const places = text
      .trim()
      .split(/,\s+|\s+|,(?!\d{3}\b)/)
      .map((part) => parseNumber(part, true) ?? NaN);
    if (shape.length > 1 && places.length === shape.length) {
      const isInside = places.every(
        (place, axis) => Number.isInteger(place) && place >= 0 && place < shape[axis]!,
      );
      return isInside ? places.reduce((index, place, axis) => index * shape[axis]! + place) : undefined;
    }
    const index = parseNumber(text, true) ?? NaN;
    return Number.isInteger(index) && index >= -length && index < length
      ? (index + length) % length
      : undefined;
  }

  function validate(text: string): string | undefined {
    if (indexOf(text) !== undefined) return undefined;
    const last = shown.length - 1;
    const position =
      shown.shape.length > 1 ? `, or a position up to ${shown.coordinatesOf(last).join(", ")}` : "";
    return `Enter an index from 0 to ${formatCount(last)}${position}.`;
  }

  function go(text: string): void {
    shown.select({ index: indexOf(text)!, field: shown.cell?.field ?? 0 });
  }
</script>

<TextField
  label="Go to index"
  placeholder="Go to"
  value=""
  width="68px"
  data-viewer-focus="go"
  {validate}
  onchange={go}
/>

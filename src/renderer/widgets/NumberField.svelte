<script lang="ts">
  import { formatCount } from "../../protocol/format.ts";
  import { parseNumber } from "./parse-number.ts";
  import TextField from "./TextField.svelte";

  interface Props {
    label: string;
    value: number | undefined;
    /** Called on Enter, on leaving the field and on the arrow keys, with a valid number only. */
    onchange?: (value: number) => void;
    /** Called when the field is emptied. Without it, the field must hold a number. */
    onclear?: () => void;
    min?: number;
    max?: number;
    step?: number;
    integer?: boolean;
    unit?: string;
    placeholder?: string;
    disabled?: boolean;
    width?: string;
  }

  let {
    value = $bindable(),
    onchange,
    onclear,
    min = -Infinity,
    max = Infinity,
    step = 1,
    integer = false,
    width = "84px",
    ...rest
  }: Props = $props();

  function validate(text: string): string | undefined {
    if (onclear && text.trim() === "") return undefined;
    const number = parseNumber(text, integer);
    if (number === undefined)
      return `Enter a number, such as ${integer ? "4096, 2^20 or 640*480" : "2.5 or 1e-3"}.`;
    if (integer && !Number.isSafeInteger(number)) return "Enter a whole number.";
    if (number < min) return `Enter at least ${formatCount(min)}.`;
    return number > max ? `Enter at most ${formatCount(max)}.` : undefined;
  }

  function set(number: number | undefined): void {
    if (number === undefined) onclear?.();
    else if (onchange) onchange(number);
    else value = number;
  }

  function nudge(event: KeyboardEvent): void {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (direction === undefined) return;
    event.preventDefault();
    const next = (value ?? 0) + direction * step * (event.shiftKey ? 10 : 1);
    set(Math.min(max, Math.max(min, integer ? next : Number(next.toPrecision(15)))));
  }
</script>

<TextField
  {...rest}
  {width}
  {validate}
  inputmode="decimal"
  value={value === undefined ? "" : String(value)}
  onchange={(text) => set(parseNumber(text, integer))}
  onkeydown={nudge}
/>

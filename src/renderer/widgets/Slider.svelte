<script lang="ts">
  interface Props {
    label: string;
    value: number;
    min: number;
    max: number;
    step: number;
    /** `continued` is true for every value of a drag but the first. */
    oninput: (value: number, continued: boolean) => void;
  }

  const { label, value, min, max, step, oninput }: Props = $props();
  let dragging = false;

  /** The browser clamps and rounds a value to the range that it has then, so a new range needs the value again. */
  function showValue(input: HTMLInputElement): void {
    Object.assign(input, { min, max, step, value });
  }

  function slide(input: HTMLInputElement): void {
    oninput(input.valueAsNumber, dragging);
    dragging = true;
  }
</script>

<input
  type="range"
  aria-label={label}
  title="{min} to {max}"
  {@attach showValue}
  style:--filled="{(100 * (value - min)) / (max - min)}%"
  oninput={(event) => slide(event.currentTarget)}
  onchange={() => (dragging = false)}
/>

<style>
  input {
    width: 100%;
    height: var(--control-height);
    margin: 0 2px 0 0;
    border-radius: var(--radius);
    background: linear-gradient(to right, var(--accent) var(--filled), var(--border-strong) 0) center / 100%
      2px no-repeat;
    appearance: none;
  }

  input::-webkit-slider-thumb {
    width: 11px;
    height: 11px;
    border: 2px solid var(--accent);
    border-radius: 50%;
    background: var(--surface);
    appearance: none;
  }

  input::-moz-range-thumb {
    width: 7px;
    height: 7px;
    border: 2px solid var(--accent);
    border-radius: 50%;
    background: var(--surface);
  }
</style>

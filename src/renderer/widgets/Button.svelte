<script lang="ts">
  import type { Snippet } from "svelte";
  import type { HTMLButtonAttributes } from "svelte/elements";
  import { formatKey } from "./keys.ts";
  import type { Icon } from "./types.ts";

  interface Props extends HTMLButtonAttributes {
    variant?: "default" | "primary" | "quiet";
    icon?: Icon;
    /** The tooltip, and the name of a button that shows only an icon. */
    label?: string;
    /** A shortcut to mention in the tooltip. */
    key?: string;
    /** Makes it a toggle. */
    pressed?: boolean;
    children?: Snippet;
  }

  const { variant = "default", icon: Glyph, label, key, pressed, children, ...rest }: Props = $props();
</script>

<button
  type="button"
  title={label && key ? `${label} (${formatKey(key)})` : label}
  aria-label={children ? undefined : label}
  aria-pressed={pressed}
  {...rest}
  class={["button", variant, { square: !children }]}
>
  {#if Glyph}<Glyph size={14} />{/if}
  {@render children?.()}
</button>

<style>
  .button {
    display: inline-flex;
    flex: none;
    gap: 6px;
    align-items: center;
    justify-content: center;
    height: var(--control-height);
    padding: 0 9px;
    border: 1px solid transparent;
    border-radius: var(--radius);
    font-weight: 500;
    white-space: nowrap;
  }

  .square {
    width: var(--control-height);
    padding: 0;
  }

  .default {
    border-color: var(--border-strong);
    background: var(--surface-raised);
  }

  .default:hover:enabled {
    background: linear-gradient(var(--surface-hover) 0 0) var(--surface-raised);
  }

  .quiet {
    color: var(--text-muted);
  }

  .quiet:hover:enabled,
  .quiet[aria-expanded="true"] {
    background: var(--surface-active);
    color: var(--text);
  }

  .primary {
    background: var(--accent);
    color: var(--on-accent);
    font-weight: 600;
    outline-offset: 1px;
  }

  .primary:hover:enabled {
    background: var(--accent-hover);
  }

  .button[aria-pressed="true"]:enabled {
    background: var(--accent-soft);
    color: var(--accent);
  }

  .button :global(:is(.lucide-play, .lucide-pause, .lucide-square)) {
    fill: currentColor;
    scale: 0.82;
  }

  .button:disabled {
    opacity: 0.45;
  }
</style>

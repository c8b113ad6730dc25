<!-- Threads or a buffer's size, width first. They are typed, or follow a buffer. Typing over a link ends it. -->
<script lang="ts">
  import Link from "@lucide/svelte/icons/link";
  import Field from "../widgets/Field.svelte";
  import Menu from "../widgets/Menu.svelte";
  import SizesField from "./SizesField.svelte";

  interface Props {
    label: string;
    hint: string;
    most: number;
    /** As typed, or as they follow from the data if that is known. */
    sizes: readonly number[] | undefined;
    /** The buffer that they follow, those that they could, and the words for following one. */
    linked: string | undefined;
    choices: readonly string[];
    wording: (buffer: string) => string;
    /** They can be left out, and then come from the buffer's own data. */
    ownData?: { readonly isUsed: boolean };
    onchange: (sizes: number[] | undefined) => void;
    onlink: (buffer: string) => void;
  }

  const { label, hint, most, sizes, linked, choices, wording, ownData, onchange, onlink }: Props = $props();

  const AXES = ["width", "height", "depth"];
  const MOST_CHOICES = 40;

  const isFollowing = $derived(linked !== undefined || ownData?.isUsed === true);
  const axes = $derived(
    sizes && sizes.length > 1
      ? AXES.slice(0, sizes.length).join(" × ") + (sizes.length > 3 ? " × …" : "")
      : "",
  );
  const source = $derived(linked === undefined ? ownData?.isUsed && "as its data" : wording(linked));
  const caption = $derived([axes, source].filter(Boolean).join(", "));
  const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
  const menu = $derived([
    choices.slice(0, MOST_CHOICES).map((name) => ({
      label: capitalised(wording(name)),
      disabled: name === linked,
      run: () => onlink(name),
    })),
    [
      ...(ownData
        ? [{ label: "As its data", disabled: ownData.isUsed, run: () => onchange(undefined) }]
        : []),
      { label: "Fixed numbers", disabled: !isFollowing, run: () => onchange([...(sizes ?? [1024])]) },
    ],
  ]);
</script>

<Field {label} {hint}>
  <SizesField {label} {most} {sizes} placeholder={ownData || !sizes ? "as the data" : undefined} {onchange} />
  <span class="link" class:following={isFollowing}>
    <Menu label="Link {label === 'Size' ? 'the shape' : 'the count'} to a buffer" icon={Link} groups={menu} />
  </span>
</Field>
{#if caption}
  <p class="truncate muted" title={caption} data-testid="{label} caption">{caption}</p>
{/if}

<style>
  span.link.link {
    display: flex;
    flex: none;
  }

  span.following :global(button) {
    background: var(--accent-soft);
    color: var(--accent);
  }

  p {
    margin: -1px 0 var(--space-1) calc(var(--caption-width, 68px) + var(--space-2));
    font-size: var(--text-small);
  }
</style>

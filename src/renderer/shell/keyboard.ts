import { commands } from "../state/commands.svelte.ts";
import { typesCharacter } from "../widgets/keys.ts";

/** Whether the focus is in a text box with uncommitted typing. Undo then applies to the box, not the experiment. */
export function isTypingInField(): boolean {
  return (
    document.activeElement?.matches(
      "textarea, input:is(:not([type]), [type=text], [type=search]):not([data-settled])",
    ) ?? false
  );
}

/** Runs before the focused control sees the key, so that shortcuts work inside the editor too. */
export function handleKey(event: KeyboardEvent): void {
  const command = commands.forKey(event);
  const { target } = event;
  if (!command || event.isComposing || !(target instanceof HTMLElement)) return;
  if (typesCharacter(event) && target.matches("input, textarea, [contenteditable]")) return;
  const isHistory = command.id === "undo" || command.id === "redo";
  if (isHistory && isTypingInField()) return;
  event.preventDefault();
  event.stopPropagation();
  if (!isHistory && document.querySelector("dialog[open]")) return;
  // Run and Save should see what was just typed.
  if (isTypingInField()) target.dispatchEvent(new Event("change", { bubbles: true }));
  commands.run(command.id);
}

/** An attachment that lets the keyboard reach, and so scroll, an element with nothing to focus inside. */
export function scrollable(element: HTMLElement): void {
  element.tabIndex = 0;
}

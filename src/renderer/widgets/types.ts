// Buttons, fields, menus and other controls that know nothing of the window's state, so that any panel can
// use them and all panels look alike. These are the types of their props.
import type { Component } from "svelte";

/** An icon from `@lucide/svelte/icons/NAME`. */
export type Icon = Component<{ size?: number; strokeWidth?: number }>;

export interface Option<Value> {
  readonly value: Value;
  readonly label: string;
  readonly disabled?: boolean;
  /** What is amiss with a choice that can still be made. */
  readonly warning?: string;
}

export interface Tab<Value> extends Option<Value> {
  readonly title?: string;
  /** A count or mark shown after the label. */
  readonly badge?: string;
  readonly tone?: Tone;
  readonly unsaved?: boolean;
}

export type Tone = "neutral" | "accent" | "good" | "warning" | "error";

export interface MenuItem {
  readonly label: string;
  readonly detail?: string;
  readonly key?: string;
  readonly disabled?: boolean;
  readonly run: () => unknown;
}

export interface ExportableChart {
  toPng(heading: readonly [title: string, details: string]): Promise<Blob>;
}

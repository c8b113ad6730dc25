import type { Page } from "playwright";
import { expect } from "vitest";
import { findSeriousFaults } from "../../support/axe.ts";

export async function expectAccessible(page: Page, part?: string): Promise<void> {
  expect.soft(await findSeriousFaults(page, part)).toEqual([]);
}

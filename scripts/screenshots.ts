// Makes the gallery's thumbnails and the pictures in docs/images, from real runs. It needs a build.
import { join } from "node:path";
import { parseArgs } from "node:util";
import { PACKAGE_ROOT } from "../src/main/base/locations.ts";
import { Session } from "../test/support/browser.ts";
import { SCENES } from "./screenshots/scenes.ts";
import type { Scene } from "./screenshots/scenes.ts";
import { writeThumbnails } from "./screenshots/thumbnails.ts";

const SIZES = [
  { width: 1440, height: 900 },
  { width: 1024, height: 700 },
] as const;
const SETTLE_MS = 700;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    /** A folder for every scene in both themes and both sizes, to look over after a change. */
    survey: { type: "string" },
  },
});
const isWanted = (name: string): boolean => positionals.length === 0 || positionals.includes(name);

async function shoot(
  { page }: Session,
  path: string,
  colorScheme: "light" | "dark",
  size: (typeof SIZES)[number],
): Promise<void> {
  await page.emulateMedia({ colorScheme });
  await page.setViewportSize(size);
  await page.mouse.move(size.width / 2, size.height - 1);
  await page.waitForTimeout(SETTLE_MS);
  await page.locator('[aria-busy="true"]:visible').first().waitFor({ state: "detached" });
  await page.screenshot({ path });
  console.log(path);
}

async function capture(session: Session, name: string, { theme }: Scene): Promise<void> {
  if (!values.survey)
    return shoot(session, join(PACKAGE_ROOT, "docs", "images", `${name}.png`), theme!, SIZES[0]);
  for (const size of SIZES.toReversed()) {
    for (const scheme of ["light", "dark"] as const) {
      await shoot(session, join(values.survey, `${name}-${scheme}-${size.width}.png`), scheme, size);
    }
  }
}

if (!values.survey && isWanted("thumbnails")) await writeThumbnails();

const scenes = Object.entries(SCENES).filter(
  ([name, { theme }]) => isWanted(name) && (theme ?? values.survey),
);
if (scenes.length > 0) {
  const session = await Session.start({ deviceScaleFactor: values.survey ? 1 : 1.5 });
  session.page.setDefaultTimeout(120_000);
  try {
    for (const [name, scene] of scenes) {
      await scene.arrange(session);
      await capture(session, name, scene);
      await scene.tidy?.(session);
    }
    if (session.errors.length > 0) throw new Error(session.errors.join("\n"));
  } finally {
    await session.close();
  }
}

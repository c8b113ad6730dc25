// Makes the gallery's thumbnails and the pictures in docs/images, from real runs. It needs a build.
import { join } from "node:path";
import { parseArgs } from "node:util";
import { PACKAGE_ROOT } from "../src/main/base/locations.ts";
import { buildFaultyDriver, setFault, type DriverFault } from "../test/main/engine/faults.ts";
import { Session } from "../test/support/browser.ts";
import { MANIFESTS } from "../test/support/drivers.ts";
import { Folder } from "../test/support/folder.ts";
import { findSeriousFaults } from "../test/support/axe.ts";
import { SCENES } from "./screenshots/scenes.ts";
import type { Scene } from "./screenshots/steps.ts";
import { writeThumbnails } from "./screenshots/thumbnails.ts";

const SIZES = [
  { width: 1440, height: 900 },
  { width: 1024, height: 700 },
] as const;
const SETTLE_MS = 700;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    /** A folder for every scene in both themes and both sizes, to look over after a change. Axe checks each scene. */
    survey: { type: "string" },
  },
});
const isWanted = (name: string): boolean => positionals.length === 0 || positionals.includes(name);

async function shoot(
  session: Session,
  { pose }: Scene,
  path: string,
  colorScheme: "light" | "dark",
  size: (typeof SIZES)[number],
): Promise<void> {
  const { page } = session;
  await page.emulateMedia({ colorScheme });
  await page.setViewportSize(size);
  await page.mouse.move(size.width / 2, size.height - 1);
  await page.waitForTimeout(SETTLE_MS);
  await page
    .locator('[aria-busy="true"]:not([data-testid="status"]):visible')
    .first()
    .waitFor({ state: "detached" });
  if (pose) await pose(session).then(() => page.waitForTimeout(SETTLE_MS));
  await page.screenshot({ path });
  console.log(path);
}

async function capture(session: Session, name: string, scene: Scene): Promise<void> {
  if (!values.survey)
    return shoot(session, scene, join(PACKAGE_ROOT, "docs", "images", `${name}.png`), scene.theme!, SIZES[0]);
  for (const size of SIZES.toReversed()) {
    for (const scheme of ["light", "dark"] as const) {
      await shoot(session, scene, join(values.survey, `${name}-${scheme}-${size.width}.png`), scheme, size);
      // Axe is slow, so it sees each theme and each size once.
      if ((scheme === "dark") !== (size === SIZES[0])) continue;
      for (const fault of await findSeriousFaults(session.page)) session.errors.push(`${name}: ${fault}`);
    }
  }
}

async function captureAll(scenes: readonly [string, Scene][], fault: DriverFault | undefined): Promise<void> {
  const folder = new Folder();
  setFault(folder, fault);
  const env = fault && buildFaultyDriver(folder, MANIFESTS.swiftshader!);
  const session = await Session.start({ deviceScaleFactor: values.survey ? 1 : 1.5, env });
  session.page.setDefaultTimeout(60_000);
  try {
    for (const [name, scene] of scenes) {
      await scene.arrange(session);
      await capture(session, name, scene);
      await scene.tidy?.(session);
    }
  } finally {
    for (const error of session.errors) console.error(error);
    if (session.errors.length > 0) process.exitCode = 1;
    await session.close();
    await folder.remove();
  }
}

if (!values.survey && isWanted("thumbnails")) await writeThumbnails();

const wanted = Object.entries(SCENES).filter(
  ([name, { theme }]) => isWanted(name) && (theme ?? values.survey),
);
for (const fault of new Set(wanted.map(([, scene]) => scene.fault)))
  await captureAll(
    wanted.filter(([, scene]) => scene.fault === fault),
    fault,
  );

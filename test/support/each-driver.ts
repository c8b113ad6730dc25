import { afterAll, afterEach, describe, expect, it } from "vitest";
import type { DeviceSession, SessionOptions } from "../../src/main/device/session.ts";
import { MANIFESTS, assertValid, openDriver, type Driver } from "./drivers.ts";

/**
 * A `describe` for each CPU driver. `session()` opens it at the first call. A validation message fails the
 * test that caused it, and a leak fails the suite.
 */
export function describeEachDriver(
  title: string,
  body: (session: () => DeviceSession, driver: Driver) => void,
  options?: SessionOptions,
) {
  for (const [name, manifest] of Object.entries(MANIFESTS)) {
    describe(`${title} on ${name}`, () => {
      if (!manifest) return void it.skip(`${name} is not installed`, () => {});
      const driver = { name, manifest } as Driver;
      let opened: DeviceSession | undefined;
      afterEach(() => opened && assertValid(opened));
      afterAll(() => {
        if (!opened) return;
        expect(opened.close()).toEqual([]);
        assertValid(opened);
      });
      body(() => (opened ??= openDriver(driver, options)), driver);
    });
  }
}

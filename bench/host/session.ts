import { loadRevisionTools } from "../../src/main/device/reviser.ts";
import { DeviceSession, type SessionOptions } from "../../src/main/device/session.ts";

await loadRevisionTools();

/** Opens a device in this process, as the device process does, so that no message between processes is timed. */
export async function withSession(
  options: SessionOptions,
  use: (session: DeviceSession) => Promise<void>,
): Promise<void> {
  const session = DeviceSession.open(options);
  try {
    await use(session);
  } finally {
    session.close();
  }
}

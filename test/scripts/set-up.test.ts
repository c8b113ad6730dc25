import { afterEach, describe, expect, it, vi } from "vitest";
import { onPath, succeeds } from "../../scripts/setup/commands.js";
import { installSystemPackages } from "../../scripts/setup/system.js";

vi.mock("../../scripts/setup/commands.js");

describe("installing system packages", () => {
  const INSTALL = "apt-get install --yes --no-install-recommends second third";
  const requirements = (present: () => boolean) => [
    { name: "First", present: () => true, packages: { "apt-get": "first" } },
    { name: "Second", present, packages: { "apt-get": "second third" } },
  ];
  const become = (user: number) => {
    vi.spyOn(process, "getuid").mockReturnValue(user);
    vi.mocked(onPath).mockImplementation((name) => name === "apt-get");
    return vi.spyOn(console, "error").mockImplementation(() => {});
  };
  const commandsRun = () => vi.mocked(succeeds).mock.calls.map(([command]) => command);
  afterEach(() => vi.resetAllMocks());

  it("as root, installs just what is missing", async () => {
    become(0);
    expect(await installSystemPackages(requirements(() => commandsRun().includes(INSTALL)))).toBe(true);
    expect(commandsRun()).toEqual(["apt-get update", INSTALL]);
  });

  it("with nobody to ask, prints the exact command and runs nothing", async () => {
    const told = become(1000);
    expect(await installSystemPackages(requirements(() => false))).toBe(false);
    expect(told.mock.calls.join("\n")).toContain(`sudo apt-get update && sudo ${INSTALL}`);
    expect(commandsRun()).toEqual([]);
  });
});

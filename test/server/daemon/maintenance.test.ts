import { readFileSync, rmSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { Daemon } from "../../../server/daemon/daemon.ts";
import { IdleTrimmer } from "../../../server/daemon/idle-trimmer.ts";
import { stateFilesIn, stateFolderOf } from "../../../server/platform/paths.ts";
import { createRepository } from "../../support/repository.ts";

test("an error in the periodic maintenance is logged, and the daemon goes on serving and maintaining", async () => {
  const { root } = createRepository({ "cart.py": "def total(): pass\n" });
  // Each step handles the failures that a test could bring about, so one is made to throw.
  const tick = vi.spyOn(IdleTrimmer.prototype, "tick").mockImplementationOnce(() => {
    throw new Error("disk I/O error");
  });
  onTestFinished(() => tick.mockRestore());
  const daemon = await Daemon.start(
    { kind: "project", root, flags: {}, automatic: false, foreground: false },
    () => {},
  );
  onTestFinished(() => daemon.stop("the test ended"));

  const files = stateFilesIn(stateFolderOf(root));
  await expect.poll(() => readFileSync(files.log, "utf8")).toMatch(/maintenance_failed.*disk I\/O error/);
  expect((await fetch(`${daemon.runtime().base_url}/health`)).status).toBe(200);
  rmSync(files.runtime);
  await expect.poll(() => readFileSync(files.log, "utf8")).toContain("state_file_restored");
});

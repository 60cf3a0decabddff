import { expect, onTestFinished, test, vi } from "vitest";
import { Watcher } from "../../../server/indexing/watcher.ts";
import { createFolder } from "../../support/repository.ts";

// Brain's own rules for macOS, on whatever system this is. How its events really behave, only a Mac can show.
vi.mock("../../../server/platform/system.ts", async (original) => ({
  ...(await original()),
  WATCHING_DROPS_EVENTS: true,
}));

test("after any watch of the process opens or closes, one read does not rely on events", async () => {
  const [ours, theirs] = [0, 1].map(() => new Watcher(createFolder(), () => {}));
  onTestFinished(() => ours.close());
  const settle = () => expect.poll(() => ours.catchUp()).toBe(true);
  await settle();
  theirs.watch(createFolder());
  expect(await ours.catchUp()).toBe(false);
  await settle();
  theirs.close();
  expect(await ours.catchUp()).toBe(false);
  await settle();
});

import { checkoutOf } from "../../server/platform/git.ts";
import { findProjectRoot } from "../../server/platform/project-root.ts";

/** Added to a tool call by the plugin's hook, and taken off by the bridge. No tool lists it. */
export const CHECKOUT_ARGUMENT = "_checkout";

/** The project at `cwd`, if it is in a checkout of `home`'s repository. A `cd` to anywhere else changes nothing. */
export function checkoutToFollow(cwd: string, home: string): string | null {
  const root = findProjectRoot(cwd);
  const [here, there] = [checkoutOf(root), checkoutOf(findProjectRoot(home))];
  return here.gitFolder !== null && here.gitFolder === there.gitFolder ? root : null;
}

import { connect } from "../daemon/client.ts";
import type { Hook } from "./context.ts";

/** Starts the current project's daemon as an automatic command would, so that it exits when it is idle. */
export const run: Hook["run"] = async () => {
  await connect("always");
  return undefined;
};

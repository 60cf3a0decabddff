import { entryPoint } from "../../server/platform/installation.ts";

/** Bundles once, before the test files race to do so. */
export function setup() {
  entryPoint("daemon");
}

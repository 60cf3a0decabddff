// The rules with which Claude Code runs the plugin's reading tools unasked. Only `brain setup claude` writes them.

import { basename, dirname, join } from "node:path";
import { checkoutOf } from "../../server/platform/git.ts";
import { userHome } from "../../server/platform/paths.ts";
import { mayBeProject } from "../../server/platform/project-root.ts";
import { readCatalogue } from "../catalogue.ts";
import { editJsonList } from "./edit.ts";

/** No command gets a rule: it would also approve `--url`, which sends the question and BRAIN_TOKEN to any address. */
export function readingTools(): string[] {
  const tools = readCatalogue().tools.filter(({ inPlugin, listing }) => inPlugin && listing.annotations?.readOnlyHint);
  return tools.map(({ listing }) => listing.name);
}

export function editApprovals(text: string, remove: boolean): string {
  const items = readingTools().map((name) => `mcp__plugin_brain_brain__${name}`);
  return editJsonList(text, { section: "permissions", name: "allow", items, remove });
}

export function userApprovalsFile(): string {
  return join(process.env.CLAUDE_CONFIG_DIR || join(userHome(), ".claude"), "settings.json");
}

/** The user's own, not the team's. Claude Code reads the one at the top of the main checkout in every worktree too. */
export function projectApprovalsFile(root: string): string {
  const { gitFolder } = checkoutOf(root);
  const top = gitFolder && basename(gitFolder) === ".git" ? dirname(gitFolder) : root;
  return join(mayBeProject(top) ? top : root, ".claude", "settings.local.json");
}

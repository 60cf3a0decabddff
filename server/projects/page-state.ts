import { createHash } from "node:crypto";
import { basename } from "node:path";
import { memo } from "../graph/memo.ts";
import { branchOf } from "../history/branch.ts";
import { percentOf } from "../indexing/progress.ts";
import { stampOf } from "../indexing/walk/stamps.ts";
import { runGit } from "../platform/programs.ts";
import type { PageState } from "../protocol/page.ts";
import type { Project } from "./project.ts";

/** During a long run of indexing, the page asks again at each such step. */
const PERCENT_STEP = 10;
const TASKS_COMPARED = 1000;

const branches = new WeakMap<Project, Map<string, ReturnType<typeof branchOf>>>();

/** An open page asks for this every second, so the branches are looked up only after the commit has changed. */
export async function pageStateOf(project: Project): Promise<PageState> {
  const { root, memory, settings } = project;
  const { progress, indexedAt } = await project.peek(async (live) => {
    await live.settleBriefly();
    return { progress: live.indexer.progress, indexedAt: live.database.lastIndexedAt };
  });
  const head = root ? (await runGit(root, ["rev-parse", "HEAD", "--symbolic-full-name", "HEAD"])).stdout : "";
  const known = memo(branches, project, () => new Map());
  if (!known.has(head)) known.clear();
  const branch = root ? await memo(known, head, () => branchOf(root)) : { branch: null, base: null };

  memory.sync?.loadIfChanged();
  const percent = progress && percentOf(progress);
  const parts = [
    head,
    percent === null ? indexedAt : Math.floor(percent / PERCENT_STEP),
    ["", "-wal"].map((suffix) => stampOf(memory.file.path + suffix)),
    settings.store === "postgres" && (await memory.tasks.list({ limit: TASKS_COMPARED }).catch(() => null)),
  ];
  const stamp = createHash("sha1").update(JSON.stringify(parts)).digest("base64url");
  return { name: root ? basename(root) : "Brain", root, ...branch, progress_percent: percent, stamp };
}

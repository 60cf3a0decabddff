// A process that searches index.db beside the daemon, during a burst of searches. It writes nothing.

import { ProjectPaths } from "../../platform/project-paths.ts";
import { WordVectors } from "../../providers/word-vectors.ts";
import { IndexDatabase } from "../../store/index/index-database.ts";
import { SqliteSearchStore } from "../../store/index/sqlite-search-store.ts";
import { Database } from "../../store/sqlite.ts";
import { NO_ANNOTATIONS } from "../annotations.ts";
import { builtInQueryEmbedder } from "../query/query-embedder.ts";
import { search } from "../search.ts";
import type { HelperAnswer, HelperMessage, HelperOptions, HelperTask } from "./protocol.ts";

const options: HelperOptions = JSON.parse(process.argv[2] ?? "");
const db = new Database(options.indexFile);
db.exec("PRAGMA query_only = ON");
const index = new IndexDatabase(db, new ProjectPaths(options.root));
const context = {
  store: new SqliteSearchStore(index),
  embedQuery: builtInQueryEmbedder(WordVectors.load()),
  annotations: NO_ANNOTATIONS,
  graph: null,
};
let { generation } = options;

async function answer(task: HelperTask): Promise<HelperAnswer> {
  context.annotations = task.annotations ?? context.annotations;
  if (task.generation !== generation) index.reload();
  generation = task.generation;
  const found = await search(context, task.request, task.scope);
  return { ...found, results: found.results.map(({ result }) => result) };
}

function send(message: HelperMessage): void {
  process.send?.(message, undefined, undefined, () => {});
}

let queue = Promise.resolve(send("ready"));
process.on("message", (task: HelperTask) => {
  queue = queue.then(() => answer(task)).then(send, () => send(null));
});
process.on("disconnect", () => process.exit());

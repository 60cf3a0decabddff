import { expect, onTestFinished, test } from "vitest";
import { NO_ANNOTATIONS } from "../../../server/search/annotations.ts";
import { SearchQueue } from "../../../server/search/helper/search-queue.ts";
import { isAlive } from "../../support/processes.ts";
import { openProject, queryOf } from "../../support/project.ts";
import { createRepository } from "../../support/repository.ts";

const FILES = {
  "cart.py": "def cart_total(prices):\n    return add_tax(sum(prices))\n",
  "tax.py": "def add_tax(amount):\n    return amount * 1.2\n",
};
const HERE = { results: [], totalMatches: 0, warnings: ["searched by the daemon"] };

/** The daemon's own turn lasts until `finishHere`, so that all else is the helper's or waits. */
async function busyQueue() {
  // With no commits, so that the daemon has no more to go on than the annotations that are given here.
  const repository = createRepository(FILES, { commit: false });
  const brain = await openProject(repository.root);
  await brain.index();
  const index = await brain.project.read(({ database }) => database);
  const queue = new SearchQueue(index, { indexFile: brain.indexFile, root: repository.root }, 1);
  onTestFinished(() => queue.close());
  let finishHere: () => void;
  const turn = new Promise((resolve) => {
    finishHere = () => resolve(HERE);
  });
  const ask = (query, annotations = NO_ANNOTATIONS) =>
    queue.run({ request: queryOf({ query }), scope: {}, annotations }, () => turn);
  void ask("first");
  const burst = await Promise.all(Array.from({ length: 20 }, () => ask("add tax")));
  return { brain, repository, index, queue, ask, burst, finishHere, pid: queue.helpers[0].child.pid };
}

test("a helper answers as the daemon does, with the notes and the edits of the moment", async () => {
  const { brain, repository, ask, burst } = await busyQueue();
  const own = await brain.search("add tax");
  for (const { results } of burst) expect(results.map(({ result }) => result)).toEqual(own);
  expect(burst[0].results[0].content.text).toBe(FILES["tax.py"]);

  const pathsOf = ({ results }) => results.map(({ result }) => result.metadata.path);
  expect(pathsOf(await ask("add tax", { notes: [], marks: new Map([["tax.py", ["ignore"]]]) }))).toEqual(["cart.py"]);

  repository.write("refund.py", "def refund_order(order):\n    pass\n");
  repository.remove("tax.py");
  await brain.paths();
  expect(pathsOf(await ask("refund order"))[0]).toBe("refund.py");
  expect(pathsOf(await ask("add tax"))).not.toContain("tax.py");
});

test("the daemon does what needs the graph, what fails, what the index changed under, and what a dead helper had", async () => {
  const { index, ask, finishHere, pid } = await busyQueue();
  const left = [ask("what calls add_tax"), ask(" "), ask("cart total")];
  index.generation++;
  expect((await ask("cart total")).results).not.toEqual([]);
  process.kill(pid, "SIGKILL");
  left.push(ask("cart total"));
  finishHere();
  expect(await Promise.all(left)).toEqual([HERE, HERE, HERE, HERE]);
});

test("no helper outlives its queue", async () => {
  const { queue, pid } = await busyQueue();
  expect(isAlive(pid)).toBe(true);
  await queue.close();
  expect(isAlive(pid)).toBe(false);
});

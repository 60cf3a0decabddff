import { rmSync, writeFileSync } from "node:fs";
import { Command } from "commander";
import { list } from "../../scripts/cli/options.ts";
import { type QueryReply, SEARCH_MODES } from "../../server/protocol/search.ts";
import { tokensIn } from "../../server/render/budget.ts";
import { renderSearch } from "../../server/render/search.ts";
import { Brain, inScratchFolder } from "../support/brain.ts";
import { copyProject, type LabelledQuery, QUERY_SETS, readQueries, readRepositories, SCOPES } from "./labels.ts";
import { chart, type Judgement, type Measurement, report } from "./report.ts";
import { DEPTH, matches, ndcg } from "./score.ts";

const program = new Command("bench:quality")
  .description("Scores the real daemon's search against labelled queries")
  .argument("<labels>", "a folder with repos.json, questions/ and commits/")
  .argument("<repositories>", "a folder with each repository under its name")
  .option("--only <names>", "only these repositories", list)
  .option("--modes <list>", "only these modes", list)
  .option("--scopes <list>", "root, whole or both", list)
  .option("--chart <file>", "also draw the scores, as SVG")
  .parse();
const [labels = "", repositoriesFolder = ""] = program.args;
const flags = program.opts<{ only?: string[]; modes?: string[]; scopes?: string[]; chart?: string }>();

const repositories = readRepositories(labels).filter(({ name }) => flags.only?.includes(name) ?? true);
const modes = SEARCH_MODES.filter((mode) => flags.modes?.includes(mode) ?? true);
const measurements: Measurement[] = [];

await inScratchFolder(async (scratch) => {
  for (const scope of SCOPES.filter((scope) => flags.scopes?.includes(scope) ?? true)) {
    for (const repository of repositories) {
      console.error(`${repository.name} (${scope})`);
      const brain = new Brain(copyProject(repository, scope, repositoriesFolder, scratch));
      await brain.whileRunning(async () => {
        await brain.run("index", "--wait");
        const request = brain.connect();
        for (const set of QUERY_SETS) {
          for (const labelled of readQueries(labels, set, repository)) {
            for (const mode of modes) {
              const body = { query: labelled.query, mode, top_k: DEPTH };
              const reply = await request<QueryReply>({ path: "/query", body });
              const { name, language } = repository;
              measurements.push({ repository: name, language, scope, set, mode, ...judge(labelled, reply) });
            }
          }
        }
      });
      rmSync(brain.root, { recursive: true });
    }
  }
});
console.log(report(measurements, repositories));
if (flags.chart) writeFileSync(flags.chart, chart(measurements, repositories));

function judge({ query, category, relevant }: LabelledQuery, reply: QueryReply): Judgement {
  const places = reply.results.map(({ source, metadata }) => ({
    path: source,
    startLine: metadata.start_line,
    endLine: metadata.end_line,
  }));
  const positions = relevant.map((label) => places.findIndex((place) => matches(label, place)));
  const firstRight = Math.min(...positions.filter((position) => position >= 0));
  // What `brain search` prints by default: five hits, each after a blank line.
  const printed = renderSearch({ ...reply, results: reply.results.slice(0, 5) }, { query });
  const before = printed.split("\n\n").slice(0, firstRight + 1);
  return {
    category,
    ndcg: ndcg(positions),
    tokens: tokensIn(printed),
    tokensBeforeRightHit: firstRight < 5 ? tokensIn(before.join("\n\n")) : null,
  };
}

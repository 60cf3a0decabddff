import { type Command, Option } from "commander";
import { type QueryReply, SEARCH_MODES, type SearchMode } from "../../server/protocol/search.ts";
import { DEFAULT_SEARCH_BUDGET, renderSearch } from "../../server/render/search.ts";
import { connect } from "../daemon/client.ts";
import type { ApiRequest } from "../daemon/connection.ts";
import { ask } from "./ask.ts";
import { fraction, integer, list, type ServerFlags, serverCommand } from "./options.ts";
import { hasColour, notify, print } from "./output.ts";

interface SearchFlags extends ServerFlags {
  topK?: number;
  threshold?: number;
  mode?: SearchMode;
  alpha?: number;
  sourceTypes?: string[];
  languages?: string[];
  filePaths?: string[];
  repository?: string;
  budget?: number;
  full?: boolean;
  scores?: boolean;
  explain?: boolean;
}

type Sender = (request: ApiRequest, flags: SearchFlags) => Promise<QueryReply>;

export function register(program: Command): void {
  addSearch(program, "search", "search this project, starting and indexing whatever is needed", ask);
  addSearch(program, "query", "search what a running server has indexed", async (request, { url }) =>
    (await connect("recover", { url, notify })).request(request),
  );
}

function addSearch(program: Command, name: string, description: string, send: Sender): void {
  serverCommand(program, `${name} <words...>`, description)
    .option("-k, --top-k <count>", "how many results (default: 5)", integer(1, 50))
    .option("-t, --threshold <0-1>", "the least similarity for a vector hit (default: 0.7)", fraction)
    .addOption(new Option("-m, --mode <mode>", "how to retrieve (default: hybrid)").choices(SEARCH_MODES))
    .option("-a, --alpha <0-1>", "0 is all keywords, 1 all vectors (default: 0.5)", fraction)
    .option("--source-types <list>", "only these of doc, code, test", list)
    .option("--languages <list>", "only these languages, such as python,typescript", list)
    .option("--file-paths <globs>", "only these paths, such as '*.py,src/*'", list)
    .option("--repository <name>", "search the team's database instead: a repository's name or id, or all")
    .option("--budget <tokens>", `the most tokens to print (default: ${DEFAULT_SEARCH_BUDGET})`, integer(1))
    .option("--full", "whole chunks rather than their key lines")
    .option("--scores", "the vector and keyword score of each result")
    .option("--explain", "what each result's score is made of")
    .action(async (words: string[], flags: SearchFlags) => {
      const query = words.join(" ");
      const reply = await send({ path: "/query", body: bodyOf(query, flags), repeatable: true }, flags);
      const { budget, full, scores } = flags;
      const cwd = flags.repository ? undefined : process.cwd();
      print(flags, { query, ...reply }, () =>
        renderSearch(reply, { query, budget, full, scores, colour: hasColour(), cwd }),
      );
    });
}

function bodyOf(query: string, flags: SearchFlags): object {
  return {
    query,
    top_k: flags.topK,
    mode: flags.mode,
    alpha: flags.alpha,
    similarity_threshold: flags.threshold,
    source_types: flags.sourceTypes,
    languages: flags.languages,
    file_paths: flags.filePaths,
    explain: flags.explain,
    repository: flags.repository,
  };
}

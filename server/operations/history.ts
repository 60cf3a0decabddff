import { history, USUAL_LIMITS } from "../navigation/history.ts";
import { navigate } from "../projects/navigator.ts";
import { renderHistory } from "../render/history.ts";
import { operation } from "./operation.ts";
import { budget, limit, namedSymbol, whole } from "./parameters.ts";

const MAX_COMMITS = 500;
/** git reads a count as a 32-bit number. */
const MAX_DEPTH = 1_000_000_000;

export const codeHistory = operation({
  name: "history",
  summary: "the commits that changed a symbol, a file or a line, and the reason given",
  input: {
    ...namedSymbol,
    name: namedSymbol.name.describe("a symbol, a file, file:line or file:first-last"),
    limit: limit(USUAL_LIMITS.limit, MAX_COMMITS),
    depth: whole(1, MAX_DEPTH).default(USUAL_LIMITS.depth).describe("how many of the latest commits to search"),
    budget: budget(),
  },
  run: ({ name, file, line, ...limits }, { project }) =>
    navigate(project, (navigation) => history(navigation, { symbol: name, file, line }, limits)),
  render: renderHistory,
  route: "GET /api/v1/symbols/history",
  command: { group: "navigation", usage: "<name>" },
});

import { z } from "zod";
import { fileNamed, fileOutline } from "../navigation/files/file-outline.ts";
import { addHistories } from "../navigation/history.ts";
import { reachOf } from "../navigation/impact/reach.ts";
import type { Navigation } from "../navigation/navigation.ts";
import { AmbiguousName, remarksOn } from "../navigation/symbols/find-symbol.ts";
import { findTarget, tableRemark } from "../navigation/symbols/find-target.ts";
import { overview } from "../navigation/symbols/overview.ts";
import { orFromPackage } from "../navigation/symbols/package-symbol.ts";
import { withSpellings } from "../navigation/uses/spellings.ts";
import { unfollowedIn } from "../navigation/uses/unfollowed.ts";
import { BrainError } from "../platform/errors.ts";
import { navigate, withWarnings } from "../projects/navigator.ts";
import {
  type FileOutlineReply,
  MAX_OVERVIEW_LIMIT,
  OVERVIEW_PARTS,
  type OverviewPart,
  type OverviewReply,
  type OverviewsReply,
} from "../protocol/relations.ts";
import { clip, tokensIn } from "../render/budget.ts";
import { renderOverviews } from "../render/symbols.ts";
import type { LocatedSymbol } from "../store/code-index.ts";
import { splitAtCommas } from "../text/comma-list.ts";
import { InvalidInput } from "./input.ts";
import { type InputOf, operation } from "./operation.ts";
import { access, budget, commaList, limit, namedSymbol } from "./parameters.ts";

type Answer = OverviewReply | FileOutlineReply;

const MAX_NAMES = 20;
const MAX_NAMESAKES = 4;
/** Of an answer's budget, what is sure to go to its code. */
const SOURCE_SHARE = 0.5;

const symbolInput = {
  ...namedSymbol,
  name: namedSymbol.name.meta({
    description:
      "name, Parent.name, file::name, file:line, a file, or a request such as GET /orders/1; several with commas",
    several: true,
  }),
  parts: commaList(z.enum(OVERVIEW_PARTS)).min(1).optional().describe("only these; callers is every use"),
  access,
  limit: limit(50, MAX_OVERVIEW_LIMIT),
  budget: budget(),
};

export const symbolOverview = operation({
  name: "symbol",
  summary: "a symbol's source, notes, callers, callees and tests; a file's outline",
  input: symbolInput,
  run: (input, { project, view }) =>
    navigate(project, async (navigation): Promise<Answer | OverviewsReply> => {
      const names = namesIn(navigation, input.name);
      if (names.length > MAX_NAMES) throw InvalidInput.because(`Give at most ${MAX_NAMES} names at once`);
      // A program is promised one answer for each name, while a reader is spared a second call.
      const room = view ? input.budget / Math.max(1, names.length) : 0;
      if (names.length < 2) {
        const answers = await answersFor(navigation, names[0] ?? input.name, input, room);
        await addHistories(navigation, answers, input);
        return answers.length === 1 && answers[0] ? answers[0] : { answers };
      }
      const answers: OverviewsReply["answers"] = [];
      for (const name of names) {
        try {
          answers.push(...(await answersFor(navigation, name, input, room)));
        } catch (error) {
          if (!(error instanceof BrainError)) throw error;
          answers.push({ name, error: error.message });
        }
      }
      await addHistories(navigation, answers, input);
      return { answers };
    }),
  render: renderOverviews,
  preview: () => "ok",
  route: "GET /api/v1/symbols/overview",
  command: { group: "everyday", usage: "<name...>" },
  tool: {
    description:
      "A symbol's source, notes, every use (calls, reads, writes), implementers, callees and tests, in one answer; " +
      "or a file's outline and importers. Use it instead of reading a file or grepping for uses.",
    parameters: ["name", "parts", "access", "file", "line", "budget"],
    alwaysLoad: true,
  },
});

/** For one name: a file's outline, or all about its symbol, or about each of a few whose code fits in `room` tokens. */
async function answersFor(
  navigation: Navigation,
  name: string,
  input: InputOf<typeof symbolInput>,
  room: number,
): Promise<Answer[]> {
  const { file, line, parts, access } = input;
  const path = file === undefined && line === undefined ? fileNamed(navigation, name) : undefined;
  if (path !== undefined) return [fileOutline(navigation, path, parts)];
  const find = (): OverviewReply[] => overviewsFor(navigation, name, input, room);
  const wantsSpellings = parts ? parts.includes("mentions") : !access;
  return orFromPackage(navigation, name, input, () =>
    wantsSpellings ? withSpellings(navigation, name, input, find) : find(),
  );
}

function overviewsFor(
  navigation: Navigation,
  name: string,
  input: InputOf<typeof symbolInput>,
  room: number,
): OverviewReply[] {
  const { file, line, parts, access, limit } = input;
  const written = { symbol: name, file, line };
  const about = (symbol: LocatedSymbol, shown: LocatedSymbol[] = []): OverviewReply => {
    const usual: OverviewPart[] | undefined = access && ["callers"];
    const isSourceOnly = parts?.every((part) => part === "source");
    const reply = overview(navigation, symbol, { limit, access, parts: parts ?? usual });
    // Only text has room, and a first answer is not to wait for the files that lie further out.
    if (room > 0 && !reply.parts && !navigation.code.needs) reply.reach = reachOf(navigation, symbol);
    return withWarnings(reply, [
      ...remarksOn(navigation, written, symbol, shown),
      ...tableRemark(navigation, written, symbol),
      ...(isSourceOnly ? [] : unfollowedIn(navigation, [symbol.path])),
    ]);
  };
  try {
    return [about(findTarget(navigation, written))];
  } catch (error) {
    if (!(error instanceof AmbiguousName) || error.candidates.length > MAX_NAMESAKES) throw error;
    const { candidates } = error;
    const share = (SOURCE_SHARE * room) / candidates.length;
    const fits = ({ path, symbol }: LocatedSymbol): boolean =>
      tokensIn(navigation.code.textOf(path)?.slice(symbol.start, symbol.end) ?? "") < share;
    if (!candidates.every(fits)) throw error;
    const remark = `${candidates.length} symbols are called '${clip(name, 200)}'. Each is shown.`;
    return candidates.map((symbol, position) =>
      withWarnings(about(symbol, candidates), position === 0 ? [remark] : []),
    );
  }
}

/** A comma inside brackets, as in `add(int, int)`, belongs to its name. A method belongs to the path after it. */
function namesIn(navigation: Navigation, written: string): string[] {
  if (fileNamed(navigation, written) || /^operator\W|\.operator\W/.test(written)) return [written];
  return splitAtCommas(written.replace(/\b([A-Z]+), (?=\/)/g, "$1 "));
}

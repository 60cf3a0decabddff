import { z } from "zod";
import { CodeText } from "../languages/code-text.ts";
import { fileNamed, fileOutline } from "../navigation/file-outline.ts";
import { remarksOn } from "../navigation/find-symbol.ts";
import type { Navigation } from "../navigation/navigation.ts";
import { overview } from "../navigation/overview.ts";
import { findSymbolOrHandler } from "../navigation/routes/routes.ts";
import { BrainError } from "../platform/errors.ts";
import { navigate, withWarnings } from "../projects/navigator.ts";
import {
  type FileOutlineReply,
  OVERVIEW_PARTS,
  type OverviewReply,
  type OverviewsReply,
} from "../protocol/relations.ts";
import { renderOverviews } from "../render/symbols.ts";
import { InvalidInput } from "./input.ts";
import { type InputOf, operation } from "./operation.ts";
import { access, budget, commaList, limit, namedSymbol } from "./parameters.ts";

const MAX_NAMES = 20;

const symbolInput = {
  ...namedSymbol,
  name: namedSymbol.name.meta({
    description:
      "name, Parent.name, file::name, file:line, a file, or a request such as GET /orders/1; several with commas",
    several: true,
  }),
  parts: commaList(z.enum(OVERVIEW_PARTS)).min(1).optional().describe("only these; callers stands for every use"),
  access,
  limit: limit(50, 1000),
  budget: budget(),
};

export const symbolOverview = operation({
  name: "symbol",
  summary: "a symbol's source, notes, callers, callees and tests; a file's outline",
  input: symbolInput,
  run: (input, { project }) =>
    navigate(project, (navigation): OverviewReply | FileOutlineReply | OverviewsReply => {
      const names = namesIn(navigation, input.name);
      if (names.length < 2) return overviewOf(navigation, names[0] ?? input.name, input);
      if (names.length > MAX_NAMES) throw InvalidInput.because(`Give at most ${MAX_NAMES} names at once`);
      const answers = names.map((name) => {
        try {
          return overviewOf(navigation, name, input);
        } catch (error) {
          if (error instanceof BrainError) return { name, error: error.message };
          throw error;
        }
      });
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

/** For one name: a file's outline, or all about a symbol. */
function overviewOf(
  navigation: Navigation,
  name: string,
  { file, line, parts, access, limit }: InputOf<typeof symbolInput>,
): OverviewReply | FileOutlineReply {
  const path = file === undefined && line === undefined ? fileNamed(navigation, name) : undefined;
  if (path !== undefined) return fileOutline(navigation, path, parts);
  const written = { symbol: name, file, line };
  const symbol = findSymbolOrHandler(navigation, written);
  // Nothing names a handler that is written in place.
  const reply = overview(navigation, symbol, {
    limit,
    access,
    parts: parts ?? (symbol.isInline ? ["source", "callees"] : access && ["callers"]),
  });
  return withWarnings(reply, remarksOn(navigation, written, symbol));
}

/** A comma inside brackets, as in `add(int, int)`, belongs to its name. A method belongs to the path after it. */
function namesIn(navigation: Navigation, written: string): string[] {
  if (fileNamed(navigation, written) || /^operator\W|\.operator\W/.test(written)) return [written];
  const text = new CodeText(written.replace(/\b([A-Z]+), (?=\/)/g, "$1 "), []);
  return text.split({ start: 0, end: text.text.length }, ",").map((span) => text.slice(span));
}

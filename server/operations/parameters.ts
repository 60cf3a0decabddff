// Parameters that several operations share. A description is a phrase in lower case, which a model may read too.

import { z } from "zod";
import { DEFAULT_NAVIGATION_BUDGET } from "../render/rows.ts";

/** The longest path that Linux allows. */
const MAX_TEXT_LENGTH = 4096;
const MAX_LIST_LENGTH = 200;

export const text = z.string().min(1).max(MAX_TEXT_LENGTH);

export const path = text.meta({ local: "path" });

export const commaList = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> =>
  z.array(item).max(MAX_LIST_LENGTH).meta({ commas: true });

export const toggle = (description: string): z.ZodDefault<z.ZodBoolean> =>
  z.boolean().default(false).describe(description);

export function whole(min = 0, max = Number.MAX_SAFE_INTEGER): z.ZodInt {
  const error = `Give a whole number ${max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`}`;
  return z.int({ error, abort: true }).min(min, { error }).max(max, { error });
}

/** Clients ask for a huge count to mean "all", so one above `max` is lowered, and the reply says if it was cut. */
export function capped(max: number): z.ZodInt {
  return whole().overwrite((count) => Math.min(count, max));
}

export const limit = (usual: number, max = 10_000): z.ZodDefault<z.ZodInt> =>
  capped(max).default(usual).meta({ description: "the most entries in a list", flag: "-n" });

export const anyBudget = whole(1).describe("the most tokens in the answer");

export const budget = (usual = DEFAULT_NAVIGATION_BUDGET): z.ZodDefault<z.ZodInt> => anyBudget.default(usual);

/** What tells symbols of one name apart. */
export const symbolPlace = {
  file: path.optional().meta({ description: "the file, or file:line, if the name is not unique", flag: "-f" }),
  line: whole(1).optional().describe("a line of the definition, for overloads"),
};

export const symbolName = text.meta({ description: "name, Parent.name or file::name", local: "name" });

/** How every operation names a symbol; see `findSymbol`. */
export const namedSymbol = { name: symbolName.meta({ aliases: ["symbol"] }), ...symbolPlace };

/** Counted from 0, as CoderLM's clients count. */
export const lineRange = {
  start: whole()
    .optional()
    .meta({ description: "the first line, counted from 0", aliases: ["start_line"] }),
  end: whole()
    .optional()
    .meta({ description: "the line to stop before, counted from 0", aliases: ["end_line"] }),
};

export const access = z.enum(["call", "read", "write"]).optional().describe("only uses of this kind");

import { z } from "zod";
import { findSymbol } from "../../navigation/find-symbol.ts";
import { implementation, listSymbols, searchSymbols, variables } from "../../navigation/symbols.ts";
import { testsOf } from "../../navigation/tests.ts";
import { callees, callers } from "../../navigation/uses.ts";
import { SYMBOL_KINDS } from "../../protocol/symbols.ts";
import { capped, symbolFields, text } from "./query.ts";
import { addRead } from "./reads.ts";
import type { V1Group } from "./router.ts";

const KIND_ALIASES = new Map(
  Object.entries({
    fn: "function",
    func: "function",
    const: "constant",
    var: "variable",
    let: "variable",
    mod: "module",
  }),
);

const kind = z
  .string()
  .toLowerCase()
  .transform((name) => KIND_ALIASES.get(name) ?? name)
  .pipe(z.enum(SYMBOL_KINDS, { error: `Give one of ${SYMBOL_KINDS.join(", ")}` }))
  .optional();
const limit = capped(10_000);
const { file, line } = symbolFields;

export const symbolRoutes: V1Group = (v1) => {
  addRead(v1, "/symbols", {
    query: z.object({ kind, file, path: text.optional(), limit: limit.default(100) }),
    answer: listSymbols,
    preview: ({ count }) => `${count} symbols`,
  });

  addRead(v1, "/symbols/search", {
    query: z.object({ q: text, kind, file, limit: limit.default(20) }),
    answer: searchSymbols,
    preview: ({ count }) => `${count} symbols`,
  });

  addRead(v1, "/symbols/implementation", {
    query: z.object(symbolFields),
    answer: (navigation, name) => implementation(navigation, findSymbol(navigation, name)),
    preview: ({ file, symbol }) => `${file}::${symbol}`,
  });

  addRead(v1, "/symbols/callers", {
    query: z.object({ ...symbolFields, limit: limit.default(50) }),
    answer: (navigation, query) => callers(navigation, findSymbol(navigation, query), query.limit),
    preview: ({ count }) => `${count} callers`,
  });

  addRead(v1, "/symbols/callees", {
    query: z.object({ ...symbolFields, limit: limit.default(50) }),
    answer: (navigation, query) => callees(navigation, findSymbol(navigation, query), query.limit),
    preview: ({ count }) => `${count} callees`,
  });

  addRead(v1, "/symbols/tests", {
    query: z.object({ ...symbolFields, limit: limit.default(20) }),
    answer: (navigation, query) => testsOf(navigation, findSymbol(navigation, query), query.limit),
    preview: ({ count }) => `${count} tests`,
  });

  addRead(v1, "/symbols/variables", {
    query: z.object({ function: text, file, line }),
    answer: (navigation, query) => variables(navigation, findSymbol(navigation, { ...query, symbol: query.function })),
    preview: ({ count }) => `${count} variables`,
  });
};

import type { SymbolDetails, SymbolsReply } from "../../server/protocol/navigation.ts";
import type { Brain } from "../support/brain.ts";

/** Puts a note on up to `count` functions and methods. Each note starts with `note N:`, by its symbol's position in the result. */
export async function annotateSymbols(brain: Brain, count: number): Promise<SymbolDetails[]> {
  const request = brain.connect();
  const { symbols } = await request<SymbolsReply>({ path: "/api/v1/symbols", query: { limit: 10_000 } });
  const callables = symbols.filter(
    ({ kind, name }) => (kind === "function" || kind === "method") && /^\w+$/.test(name),
  );
  // A request tells symbols apart by their line, so two of one name on one line count once.
  const chosen = [...new Map(callables.map((each) => [`${each.file} ${each.line} ${each.name}`, each])).values()].slice(
    0,
    count,
  );
  for (const [position, { name, file, line, docstring, signature }] of chosen.entries()) {
    const definition = `note ${position}: ${(docstring ?? signature).slice(0, 200)}`;
    await request({ path: "/api/v1/symbols/define", body: { symbol: name, file, line, definition } });
  }
  return chosen;
}

import { type Capture, type Captures, nameStart } from "./captures.ts";
import { keywordDefinitions } from "./keyword-definitions.ts";
import { contains, countUpTo, isCodeAt } from "./offsets.ts";
import type { SourceText } from "./source-text.ts";

/** Added to every language's query. */
export const UNPARSED_PATTERN = "(ERROR) @unparsed";

/**
 * One statement that a grammar cannot parse may cost it the class or function around that statement.
 * Those are found again by keyword, if braces show where they end.
 */
export function recoverDefinitions(captures: Captures, source: SourceText): Capture[] {
  const regions = captures.all("unparsed").filter(({ start, end }) => source.lineAt(start) < source.lineAt(end - 1));
  if (regions.length === 0) return [];
  const { text } = source;
  const taken = new Set(captures.all("definition").map((definition) => source.lineAt(nameStart(definition))));
  const outermost: Capture[] = [];
  for (const region of regions.sort((a, b) => a.start - b.start)) {
    if (region.end > (outermost.at(-1)?.end ?? 0)) outermost.push(region);
  }
  return keywordDefinitions(text).symbols.flatMap(({ name, kind, start, end, nameLine }) => {
    const region = outermost[countUpTo(outermost, start, (each) => each.start) - 1];
    if (!region || !contains(region, start) || taken.has(nameLine) || !isCodeAt(source.nonCode, start)) return [];
    const nameAt = text.indexOf(name, start);
    const brace = text.slice(start, end).search(/\{[ \t\r]*$/m) + start;
    const isHeader = brace > nameAt && /^\w+$/.test(name) && !/[=;]/.test(text.slice(nameAt, brace));
    if (!isHeader || (text[end - 1] !== "}" && !text.endsWith("};", end))) return [];
    const { node } = region;
    const nameEnd = nameAt + name.length;
    const parts: Capture["parts"] = { name: { start: nameAt, end: nameEnd, node }, body: { start: brace, end, node } };
    if (text[nameEnd] === "(") parts.parameters = { start: nameEnd, end: text.lastIndexOf(")", brace) + 1, node };
    return [{ ...region, start, end, parts, role: `definition.${kind}` }];
  });
}

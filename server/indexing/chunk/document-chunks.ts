import type { Chunk } from "../../store/format/file-record.ts";
import type { DocumentText, Heading } from "../documents/document-text.ts";
import { type ChunkSize, type Line, linesOf, pack } from "./lines.ts";

interface Section {
  lines: Line[];
  /** Outermost first. */
  headings: Heading[];
  page: number | undefined;
  hasBody: boolean;
}

/** Past this, further headings start no section, so that a file's chunks stay countable in 16 bits. */
const MAX_SECTIONS = 10_000;
const MAX_HEADING_LENGTH = 200;

/** Chunks a document so that no chunk spans two sections or two pages. */
export function chunkDocument(document: DocumentText, size: ChunkSize): Chunk[] {
  return sectionsOf(document, size.limit).flatMap(({ lines, headings, page }) => {
    const heading = headings.map(({ title }) => title).join(" > ") || undefined;
    return pack(lines, size).map((chunk) => ({ ...chunk, heading, page }));
  });
}

function sectionsOf({ text, headings, pageStarts = [] }: DocumentText, maxLength: number): Section[] {
  const headingAt = new Map(headings.slice(0, MAX_SECTIONS).map((heading) => [heading.line, heading]));
  let section: Section = { lines: [], headings: [], page: undefined, hasBody: false };
  const sections = [section];
  let page = 0;
  for (const line of linesOf(text, maxLength)) {
    while ((pageStarts[page] ?? Number.POSITIVE_INFINITY) <= line.start) page++;
    const heading = headingAt.get(line.number);
    headingAt.delete(line.number);
    // A heading that is followed at once by a deeper one has nothing to say by itself.
    const joinsHeading = !section.hasBody && (heading?.level ?? 0) > (section.headings.at(-1)?.level ?? 0);
    if ((heading && !joinsHeading) || (section.page ?? 0) !== page) {
      section = { lines: [], headings: section.headings, page: page || undefined, hasBody: false };
      sections.push(section);
    }
    if (heading) section.headings = [...section.headings.filter(({ level }) => level < heading.level), tidy(heading)];
    section.hasBody ||= line.number > (section.headings.at(-1)?.lastLine ?? 0);
    section.lines.push(line);
  }
  return sections;
}

function tidy(heading: Heading): Heading {
  const title = [...heading.title.slice(0, 2 * MAX_HEADING_LENGTH)].slice(0, MAX_HEADING_LENGTH).join("");
  return { ...heading, title: title.replace(/\s+/g, " ").trim() };
}

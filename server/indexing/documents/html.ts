import { type Handler, Parser } from "htmlparser2";
import type { DocumentText, Heading } from "./document-text.ts";

const UNREAD = new Set(["script", "style", "svg"]);
const INLINE = new Set(
  "a abbr b cite code em font i kbd mark q s samp small span strong sub sup tt u var wbr".split(" "),
);
const SOFT_HYPHEN = /\u00ad/g;

/** A page's text, each word on the line where it stands in the file, so that `path:line` leads to it. */
export function readHtml(html: string): DocumentText {
  const parts: string[] = [];
  const headings: Heading[] = [];
  let heading: Heading | null = null;
  let unreadDepth = 0;
  let needsSpace = false;
  let line = 1;
  let lineIsEmpty = true;
  let nextBreak = html.indexOf("\n");

  const advanceTo = (offset: number): void => {
    for (; nextBreak >= 0 && nextBreak < offset; nextBreak = html.indexOf("\n", nextBreak + 1)) {
      parts.push("\n");
      line++;
      lineIsEmpty = true;
    }
  };
  const write = (words: string): void => {
    const shown = lineIsEmpty ? words.trimStart() : `${needsSpace ? " " : ""}${words}`;
    if (!words || !shown) return;
    parts.push(shown);
    needsSpace = false;
    lineIsEmpty = false;
    if (heading?.line === 0) heading.line = line;
    if (heading) heading.lastLine = line;
  };
  const handler: Partial<Handler> = {
    onopentagname(name) {
      if (UNREAD.has(name)) unreadDepth++;
      needsSpace ||= !INLINE.has(name);
      if (/^h[1-6]$/.test(name)) heading = { title: "", level: Number(name[1]), line: 0, lastLine: 0 };
    },
    onclosetag(name) {
      if (UNREAD.has(name)) unreadDepth--;
      needsSpace ||= !INLINE.has(name);
      if (!heading || !/^h[1-6]$/.test(name)) return;
      if (heading.title.trim()) headings.push(heading);
      heading = null;
    },
    ontext(text) {
      if (unreadDepth > 0) return;
      if (heading) heading.title += text.replace(SOFT_HYPHEN, "");
      advanceTo(parser.startIndex);
      // A line break that was written as an entity is none in the file.
      const isLiteral = html.startsWith(text, parser.startIndex);
      (isLiteral ? text.split(/\r?\n/) : [text.replace(/[\r\n]/g, " ")]).forEach((words, index) => {
        if (index > 0) advanceTo(nextBreak + 1);
        write(words.replace(SOFT_HYPHEN, ""));
      });
    },
  };
  // XHTML closes a script with `/>`, and the rest of the page would be taken for its code.
  const parser: Parser = new Parser(handler, { recognizeSelfClosing: true });
  parser.end(html);
  return { text: parts.join(""), headings };
}

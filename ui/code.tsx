import { common, createLowlight } from "lowlight";
import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { groupBy } from "../server/platform/group-by.ts";
import type { DiffRow, SourceLink, SourceReply } from "../server/protocol/page.ts";
import { symbolLink } from "./links.ts";
import { isReturn } from "./memory.ts";

type SyntaxNode = ReturnType<typeof lowlight.highlight>["children"][number];

/** Text of one colour within a line. */
interface Piece {
  value: string;
  kind: string;
}

interface CodeProps {
  /** A whole file if there is one, since colours depend on all that comes before. */
  source: Pick<SourceReply, "file" | "text"> & Partial<SourceReply>;
  /** The number of the text's first line. */
  firstLine?: number;
  rows: DiffRow[];
  marked?: number | undefined;
  /** Brings the marked line into view. */
  reveals?: boolean;
}

const lowlight = createLowlight(common);
/** More would take a second to colour. */
const MAX_COLOURED_LENGTH = 300_000;

export function linesBetween(first: number, last: number): DiffRow[] {
  return Array.from({ length: last - first + 1 }, (_, offset) => ({ line: first + offset, is_added: false }));
}

/** Highlighting gives a tree rather than markup, so source never passes for HTML. */
export function Code({ source, firstLine = 1, rows, marked, reveals }: CodeProps): JSX.Element {
  const lines = useMemo(() => colouredLines(source), [source.file, source.text]);
  const links = groupBy(source.links ?? [], ({ line }) => line);
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const line = reveals && !isReturn() ? element.current?.querySelector(".marked") : null;
    if (line && line.getBoundingClientRect().bottom > 0.8 * innerHeight) line.scrollIntoView({ block: "center" });
  }, []);

  let previous: number | undefined;
  const draw = (row: DiffRow): JSX.Element => {
    if ("removed" in row) return <del class="line">{row.removed || " "}</del>;
    const { line, is_added } = row;
    const classes = ["line", line === marked && "marked", line > (previous ?? line) + 1 && "after-gap"];
    previous = line;
    const Line = is_added ? "ins" : "div";
    return (
      <Line class={classes.filter(Boolean).join(" ")} data-number={line}>
        {linked(lines[line - firstLine] ?? [], links.get(line) ?? [])}
      </Line>
    );
  };
  return (
    <div class="code" ref={element}>
      <pre>{rows.map(draw)}</pre>
    </div>
  );
}

/** The last file that was coloured, which a review shows once for each of its definitions. */
let latest: { file: string; text: string; lines: Piece[][] } | undefined;

function colouredLines({ file, text, language }: CodeProps["source"]): Piece[][] {
  if (latest?.file === file && latest.text === text) return latest.lines;
  const known = [language, file.slice(file.lastIndexOf(".") + 1)].find((name) => name && lowlight.registered(name));
  const grammar =
    (text.length <= MAX_COLOURED_LENGTH && known) || (/<\/\w+>/.test(text.slice(0, 5000)) ? "xml" : "plaintext");
  const lines: Piece[][] = [[]];
  for (const { value, kind } of lowlight.highlight(grammar, text).children.flatMap((node) => leavesOf(node, ""))) {
    for (const [position, piece] of value.split("\n").entries()) {
      if (position > 0) lines.push([]);
      lines.at(-1)?.push({ value: piece.replace(/\r$/, ""), kind });
    }
  }
  latest = { file, text, lines };
  return lines;
}

function leavesOf(node: SyntaxNode, kind: string): Piece[] {
  if (node.type === "text") return [{ value: node.value, kind }];
  if (node.type !== "element") return [];
  const own = [node.properties.className].flat().join(" ");
  return node.children.flatMap((child) => leavesOf(child, own));
}

/** One line, with its names as links. They are left out of the tab order, since the lists beside the code have them all. */
function linked(pieces: Piece[], links: SourceLink[]): JSX.Element[] {
  const borders = links.flatMap(({ columns }) => columns ?? []).sort((a, b) => a - b);
  const elements: JSX.Element[] = [];
  let column = 0;
  for (const { value, kind } of pieces) {
    const start = column;
    const end = start + value.length;
    for (const border of [...borders.filter((each) => start < each && each < end), end]) {
      const text = value.slice(column - start, border - start);
      const link = links.find(({ columns }) => columns && columns[0] <= column && column < columns[1]);
      elements.push(link ? <NameLink link={link} kind={kind} text={text} /> : <span class={kind}>{text}</span>);
      column = border;
    }
  }
  const throughKeys = links.filter(({ columns }) => !columns);
  return [
    ...elements,
    ...throughKeys.map((link) => <NameLink link={link} kind="key" text={`→ ${link.target.name}`} />),
  ];
}

function NameLink({ link, kind, text }: { link: SourceLink; kind: string; text: string }): JSX.Element {
  const { target, is_possible } = link;
  const title = `${is_possible ? "Possibly " : ""}${target.name}, ${target.file}:${target.line}`;
  return (
    <a href={symbolLink(target)} class={is_possible ? `${kind} possible` : kind} title={title} tabIndex={-1}>
      {text}
    </a>
  );
}

import type { JSX } from "preact";
import type { PeekReply, SymbolRow } from "../../server/protocol/navigation.ts";
import type { FileOutlineReply, OverviewReply, Use } from "../../server/protocol/relations.ts";
import { useAnswer } from "../brain.ts";
import { Code } from "../code.tsx";
import { fileLink, linkTo, type Parameters } from "../links.ts";
import { Answered, Note, qualified, Section, SymbolName } from "../parts.tsx";

const LINES_AROUND = 150;

export function SymbolView({ name, file, line }: Parameters): JSX.Element {
  const answer = useAnswer<OverviewReply | FileOutlineReply>("symbol", { name, file, line: line && Number(line) });
  return (
    <Answered answer={answer}>
      {(reply) => ("source" in reply ? <Overview {...reply} /> : <FileView file={reply.file} />)}
    </Answered>
  );
}

function Overview(symbol: OverviewReply): JSX.Element {
  const { name, file, line, lead, source, line_range, cut } = symbol;
  const rows = (title: string, list: "bases" | "derived" | "members" | "callees"): JSX.Element => (
    <Section title={title} items={symbol[list].map((row) => <Row symbol={row} />)} isCut={cut.includes(list)} />
  );
  const uses = (title: string, list: "callers" | "references"): JSX.Element => (
    <Section title={title} items={symbol[list].map((use) => <UseRow {...use} />)} isCut={cut.includes(list)} />
  );
  const tests = symbol.tests.map((test) => (
    <>
      <a href={fileLink(test.file, test.line)}>{test.name}</a>{" "}
      {test.confidence === "possible" && <span class="tag">possible</span>}
    </>
  ));
  const mentions = symbol.mentions.map((mention) => <UseRow {...mention} />);
  return (
    <div class="columns">
      <aside aria-label="What uses it">
        {uses("Callers", "callers")}
        {uses("Other uses", "references")}
        <Section title="Tests" items={tests} isCut={cut.includes("tests")} />
        <Section title="Mentions" items={mentions} isCut={symbol.mentions_truncated} />
      </aside>
      <article>
        <h1>{qualified(symbol)}</h1>
        <p class="actions">
          <a class="place" href={fileLink(file, line)}>{`${file}:${line}`}</a>
          <a href={linkTo("impact", { name, file, line })}>What depends on it</a>
          <a href={linkTo("trace", { from: `${file}:${line}` })}>How it is reached</a>
        </p>
        <Note of={symbol} />
        <Code text={lead + source} file={file} firstLine={line_range[0] - lead.split("\n").length + 1} />
      </article>
      <aside aria-label="What it uses">
        {rows("Callees", "callees")}
        {rows("Members", "members")}
        {rows("Bases", "bases")}
        {rows("Derived", "derived")}
      </aside>
    </div>
  );
}

function Row({ symbol }: { symbol: SymbolRow & { confidence?: string } }): JSX.Element {
  return (
    <>
      <SymbolName symbol={symbol} /> {symbol.confidence === "possible" && <span class="tag">possible</span>}
      <div class="place">{`${symbol.file}:${symbol.line}`}</div>
    </>
  );
}

export function UseRow({
  file,
  line,
  text,
  enclosing,
  confidence,
}: Pick<Use, "file" | "line" | "text"> & Partial<Use>): JSX.Element {
  return (
    <>
      {enclosing && <SymbolName symbol={enclosing} />} {confidence === "possible" && <span class="tag">possible</span>}
      <a class="place" href={fileLink(file, line)}>{`${file}:${line}`}</a>
      <code>{text}</code>
    </>
  );
}

export function FileView({ file = "", line }: Parameters): JSX.Element {
  const target = Number(line ?? 1);
  const lines = useAnswer<PeekReply>("peek", {
    file: `${file}:${Math.max(1, target - LINES_AROUND)}-${target + LINES_AROUND}`,
  });
  const outline = useAnswer<FileOutlineReply>("symbol", { name: file }).reply;
  const reveal = (article: HTMLElement | null): void =>
    article?.querySelector(".marked")?.scrollIntoView({ block: "center" });
  return (
    <Answered answer={lines}>
      {(reply) => (
        <div class="columns">
          <aside aria-label="What uses it">
            <Section
              title="Imported by"
              items={(outline?.importers ?? []).map((path) => <a href={fileLink(path)}>{path}</a>)}
            />
          </aside>
          <article ref={reveal}>
            <h1>{reply.file}</h1>
            <Note of={reply} />
            {reply.start_line > 1 && <a href={fileLink(file, reply.start_line)}>Earlier lines</a>}
            <Code
              text={reply.content.replace(/^ *\d+ │ ?/gm, "")}
              file={file}
              firstLine={reply.start_line}
              marked={line ? [target] : []}
            />
            {reply.end_line < reply.total_lines && <a href={fileLink(file, reply.end_line)}>Later lines</a>}
          </article>
          <aside aria-label="What it defines">
            <Section title="Outline" items={(outline?.outline ?? []).map((symbol) => <SymbolName symbol={symbol} />)} />
          </aside>
        </div>
      )}
    </Answered>
  );
}

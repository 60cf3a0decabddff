import type { JSX } from "preact";
import type { Candidate } from "../../server/protocol/page.ts";
import { MAX_OVERVIEW_LIMIT, type OverviewReply } from "../../server/protocol/relations.ts";
import { useAnswer } from "../brain.ts";
import { History } from "../history.tsx";
import { fileLink, linkTo, type Parameters, symbolLink } from "../links.ts";
import { Located } from "../located.tsx";
import { NoteOn } from "../note.tsx";
import { Answered, Section, Tag } from "../parts.tsx";
import { Marks, PlaceLink, RouteItem, SymbolItem, UseItem } from "../rows.tsx";
import { Source } from "../source.tsx";
import { FileView } from "./file.tsx";

export function SymbolView({ name = "", file, line, mark }: Parameters): JSX.Element {
  return (
    <Located {...{ name, file, line }} linkFor={symbolLink} ifFile={(path) => <FileView file={path} />}>
      {(found) => {
        // Where the address was made in another version of the file, the line has moved as its symbol has.
        const marked = mark === undefined ? undefined : Number(line) + Number(mark);
        return <Overview key={found.file + found.name} found={found} marked={marked} named={Number(line)} />;
      }}
    </Located>
  );
}

interface OverviewProps {
  found: Candidate;
  marked: number | undefined;
  /** The line that the address gave for the symbol. */
  named: number;
}

function Overview({ found, marked, named }: OverviewProps): JSX.Element {
  const place = { name: found.name, file: found.file, line: found.line };
  const answer = useAnswer<OverviewReply>("symbol", { ...place, limit: MAX_OVERVIEW_LIMIT }, { isLocated: true });
  return (
    <Answered answer={answer}>
      {(symbol) => {
        const { file, line, lead, line_range } = symbol;
        const range: [number, number] = [line_range[0] - lead.split("\n").length + 1, line_range[1]];
        const hasMoved = named < range[0] || named > range[1];
        return (
          <div class="columns">
            <article>
              <h1>
                {found.name} <Tag tone="plain">{symbol.kind}</Tag>
              </h1>
              <p class="actions">
                <PlaceLink file={file} line={line} />
                <a href={linkTo("impact", place)}>What depends on it</a>
                <a href={linkTo("trace", { from: found.name, from_file: file, from_line: line })}>How it is reached</a>
              </p>
              {!found.is_stand_in && <NoteOn file={file} symbol={place} text={symbol.definition} />}
              <Source file={file} range={range} marked={marked && (hasMoved ? marked - named + line : marked)} />
              {!found.is_stand_in && <History {...place} />}
            </article>
            <Users symbol={symbol} />
            <Used symbol={symbol} />
          </div>
        );
      }}
    </Answered>
  );
}

function Users({ symbol }: { symbol: OverviewReply }): JSX.Element {
  const { routes, callers, references, tests, mentions, spellings = [], cut } = symbol;
  const uses = (title: string, list: "callers" | "references"): JSX.Element => (
    <Section title={title} items={symbol[list].map((use) => <UseItem {...use} />)} isCut={cut.includes(list)} />
  );
  const testItems = tests.map((test) => (
    <>
      <a href={fileLink(test.file, test.line)}>{test.name}</a> <Marks {...test} />
    </>
  ));
  const spelled = spellings.map(({ file, lines, spellings }) => (
    <>
      {spellings.join(", ")} <PlaceLink file={file} line={lines[0]} />
    </>
  ));
  const isLonely = [routes, callers, references, tests, mentions].every(({ length }) => length === 0);
  return (
    <aside aria-label="What uses it">
      <Section title="Routes" items={routes.map((route) => <RouteItem {...route} />)} />
      {uses("Callers", "callers")}
      {uses("Other uses", "references")}
      <Section title="Tests" items={testItems} isCut={cut.includes("tests")} first={6} />
      <Section
        title="Mentions"
        items={mentions.map((each) => <UseItem {...each} />)}
        isCut={symbol.mentions_truncated}
        first={6}
      />
      <Section title="Other spellings" items={spelled} isCut={symbol.spellings_truncated} first={6} />
      {isLonely && <p class="faint">No use was found.</p>}
    </aside>
  );
}

function Used({ symbol }: { symbol: OverviewReply }): JSX.Element {
  const rows = (title: string, list: "bases" | "derived" | "members" | "callees"): JSX.Element => (
    <Section
      title={title}
      items={symbol[list].map((row) => <SymbolItem symbol={row} />)}
      isCut={symbol.cut.includes(list)}
    />
  );
  return (
    <aside aria-label="What it uses">
      {rows("Callees", "callees")}
      {rows("Members", "members")}
      {rows("Bases", "bases")}
      {rows("Derived", "derived")}
      <Section title="Also defined" items={(symbol.other_definitions ?? []).map((each) => <UseItem {...each} />)} />
    </aside>
  );
}

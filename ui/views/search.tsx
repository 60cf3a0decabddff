import type { JSX } from "preact";
import type { QueryReply, QueryResult } from "../../server/protocol/search.ts";
import { useAnswer } from "../brain.ts";
import { Code } from "../code.tsx";
import { fileLink, linkTo, type Parameters } from "../links.ts";
import { Answered } from "../parts.tsx";

const LINES_SHOWN = 10;
const LINES_BEFORE = 3;

export function SearchView({ query }: Parameters): JSX.Element {
  return query ? <Results query={query} /> : <p>Search with some words, a name, a bug report or a stack trace.</p>;
}

function Results({ query }: { query: string }): JSX.Element {
  const answer = useAnswer<QueryReply>("search", { query, limit: 15 });
  return (
    <Answered answer={answer}>
      {({ results, total_matches }) => (
        <>
          <h1>{results.length > 0 ? `The best ${results.length} of ${total_matches} matches` : "Nothing matches"}</h1>
          {results.map((result) => (
            <Hit {...result} />
          ))}
        </>
      )}
    </Answered>
  );
}

function Hit({ text, metadata }: QueryResult): JSX.Element {
  const { path, start_line, key_lines, symbol_name, parent, heading, notes } = metadata;
  const [line = start_line] = key_lines;
  const skipped = Math.max(0, line - start_line - LINES_BEFORE);
  const shown = text.split("\n").slice(skipped, skipped + LINES_SHOWN);
  const name = parent ? `${parent}.${symbol_name}` : symbol_name;
  return (
    <article>
      <h2>
        {symbol_name ? <a href={linkTo("symbol", { name: `${path}:${line}` })}>{name}</a> : heading}{" "}
        <a class="place" href={fileLink(path, line)}>{`${path}:${line}`}</a>
      </h2>
      {notes?.map((note) => (
        <p class="note">{note}</p>
      ))}
      <Code text={shown.join("\n")} file={path} firstLine={start_line + skipped} marked={[line]} />
    </article>
  );
}

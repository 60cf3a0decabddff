import type { JSX } from "preact";
import type { QueryReply, QueryResult } from "../../server/protocol/search.ts";
import { useAnswer } from "../brain.ts";
import { Code, linesBetween } from "../code.tsx";
import { Prose } from "../editor.tsx";
import { type Parameters, symbolLink } from "../links.ts";
import { useShown } from "../memory.ts";
import { Answered } from "../parts.tsx";
import { PlaceLink } from "../rows.tsx";

const FIRST_HITS = 15;
const MAX_HITS = 1000;
const LINES_SHOWN = 10;
const LINES_BEFORE = 3;

export function SearchView({ query }: Parameters): JSX.Element {
  const [shown, showMore] = useShown("hits", FIRST_HITS);
  const answer = useAnswer<QueryReply>("page search", query ? { query, limit: Math.min(shown, MAX_HITS) } : null);
  if (!query) return <p>Search with some words, a name, a bug report or a stack trace.</p>;
  return (
    <Answered answer={answer}>
      {({ results, total_matches }) => {
        const hasMore = results.length < total_matches && shown < MAX_HITS;
        return (
          <>
            <h1>{results.length > 0 ? `${hasMore ? "The best " : ""}${results.length} matches` : "Nothing matches"}</h1>
            {results.map((result) => (
              <Hit key={result.chunk_id} {...result} />
            ))}
            {hasMore && (
              <button type="button" onClick={showMore}>
                Show more
              </button>
            )}
          </>
        );
      }}
    </Answered>
  );
}

function Hit({ text, language, metadata }: QueryResult): JSX.Element {
  const { path: file, start_line, end_line, key_lines, symbol_name, parent, heading, notes } = metadata;
  const [line = start_line] = key_lines;
  const first = Math.max(start_line, line - LINES_BEFORE);
  const name = parent ? `${parent}.${symbol_name}` : symbol_name;
  return (
    <article>
      <h2>
        {name && symbol_name ? <a href={symbolLink({ name, file, line: start_line }, line)}>{name}</a> : heading}{" "}
        <PlaceLink file={file} line={line} />
      </h2>
      {notes?.map((note) => (
        <div class="note">
          <Prose text={note} />
        </div>
      ))}
      <Code
        source={{ file, text, language }}
        firstLine={start_line}
        rows={linesBetween(first, Math.min(end_line, first + LINES_SHOWN - 1))}
        marked={line}
      />
    </article>
  );
}

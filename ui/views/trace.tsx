import type { ComponentChildren, JSX } from "preact";
import type { Candidate } from "../../server/protocol/page.ts";
import type { Hop, TracePath, TraceReply } from "../../server/protocol/trace.ts";
import { useAnswer } from "../brain.ts";
import { linkTo, type Parameters, symbolLink } from "../links.ts";
import { Located } from "../located.tsx";
import { useShown } from "../memory.ts";
import { Answered, Question, Section } from "../parts.tsx";
import { Marks, PlaceLink, UseItem } from "../rows.tsx";

const FIRST_PATHS = 6;
const MAX_PATHS = 100;

const VERBS: Record<Hop["how"], string> = {
  calls: "calls",
  passes: "hands over",
  dispatches: "is overridden by",
  reads: "reads",
  holds: "holds",
  writes: "writes",
};

export function TraceView(given: Parameters): JSX.Element {
  const located = (end: "from" | "to", then: (found: Candidate) => ComponentChildren): JSX.Element => (
    <Located
      name={given[end] ?? ""}
      file={given[`${end}_file`]}
      line={given[`${end}_line`]}
      linkFor={({ name, file, line }) =>
        linkTo("trace", { ...given, [end]: name, [`${end}_file`]: file, [`${end}_line`]: line })
      }
      ifFile={(file) => <p>{file} is a file. Name one of its symbols.</p>}
    >
      {then}
    </Located>
  );
  const traceFrom = (from: Candidate): JSX.Element =>
    given.to ? located("to", (to) => <Trace from={from.spelling} to={to.spelling} />) : <Trace from={from.spelling} />;
  return (
    <>
      <Question view="trace" labels={{ from: "From a symbol or a request", to: "to" }} given={given} />
      {given.from ? (
        located("from", traceFrom)
      ) : (
        <p>Name two symbols for the calls between them, or one for how it is reached.</p>
      )}
    </>
  );
}

function Trace({ from, to }: Parameters): JSX.Element {
  const [shown, showMore] = useShown("paths", FIRST_PATHS);
  return (
    <Answered
      answer={useAnswer<TraceReply>("trace", { from, to, limit: Math.min(shown, MAX_PATHS) }, { isLocated: true })}
    >
      {({ from, to, paths, lost_at = [], truncated }) => (
        <>
          <h1>
            From {from ? <a href={symbolLink(from)}>{from.name}</a> : "the entry points"} to{" "}
            <a href={symbolLink(to)}>{to.name}</a>
          </h1>
          {paths.length === 0 && <p>Brain found no path among the calls that it knows.</p>}
          <div class="reach">
            {paths.map((path) => (
              <Path {...path} />
            ))}
          </div>
          <Section
            title="Calls that could not be followed"
            items={lost_at.map(({ from: { file }, line, text }) => <UseItem {...{ file, line, text }} />)}
          />
          {truncated && paths.length === shown ? (
            <button type="button" onClick={showMore}>
              Look for more
            </button>
          ) : (
            truncated && <p class="faint">The search stopped at its limit, so there may be more.</p>
          )}
        </>
      )}
    </Answered>
  );
}

function Path({ entry, hops }: TracePath): JSX.Element {
  const start = hops[0]?.from;
  return (
    <section>
      {entry && <h2>{entry}</h2>}
      <ol class="path">
        {hops.length > 0 && <li>{start ? <a href={symbolLink(start)}>{start.name}</a> : "The top level"}</li>}
        {hops.map((hop) => (
          <li>
            <span class="faint">{VERBS[hop.how]}</span> <a href={symbolLink(hop.to)}>{hop.to.name}</a>{" "}
            <Marks {...hop} />
            {hop.link && <span class="faint">{hop.link.key}</span>}
            <PlaceLink {...hop} />
          </li>
        ))}
      </ol>
    </section>
  );
}

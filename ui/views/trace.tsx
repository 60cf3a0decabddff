import type { JSX } from "preact";
import type { Hop, TraceReply, TraceStop } from "../../server/protocol/trace.ts";
import { useAnswer } from "../brain.ts";
import { Graph, type GraphNode } from "../graph.tsx";
import { fileLink, linkTo, type Parameters } from "../links.ts";
import { Answered, Question } from "../parts.tsx";

export function TraceView(given: Parameters): JSX.Element {
  return (
    <>
      <Question view="trace" labels={{ from: "From a symbol or a request", to: "to" }} given={given} />
      {given.from ? (
        <Trace {...given} />
      ) : (
        <p>Name two symbols for the calls between them, or one for how it is reached.</p>
      )}
    </>
  );
}

function Trace({ from, to }: Parameters): JSX.Element {
  const answer = useAnswer<TraceReply>("trace", { from, to, limit: 6 });
  return (
    <Answered answer={answer}>
      {(reply) => (
        <>
          <h1>{`From ${reply.from?.name ?? "the entry points"} to ${reply.to.name}`}</h1>
          {reply.paths.length > 0 ? <Paths {...reply} /> : <p>Brain found no path among the calls that it knows.</p>}
          {reply.truncated && <p>There may be more paths than these.</p>}
        </>
      )}
    </Answered>
  );
}

function Paths({ paths, to }: TraceReply): JSX.Element {
  const steps = paths.flatMap(({ hops }) => hops).map((hop) => ({ from: startOf(hop), to: boxOf(hop.to), hop }));
  const boxes = [...steps.flatMap(({ from, to }) => [from, to]), { ...boxOf(to), kind: "subject" } as const];
  const edges = steps.map(({ from, to, hop }) => ({
    from: from.id,
    to: to.id,
    isPossible: hop.confidence === "possible",
  }));
  return <Graph nodes={[...new Map(boxes.map((box) => [box.id, box])).values()]} edges={edges} rankdir="LR" />;
}

function startOf({ from, file, line }: Hop): GraphNode {
  return from ? boxOf(from) : { id: file, label: "top level", place: `${file}:${line}`, link: fileLink(file, line) };
}

function boxOf({ name, file, line }: TraceStop): GraphNode {
  const place = `${file}:${line}`;
  return { id: `${place} ${name}`, label: name, place, link: linkTo("symbol", { name: place }) };
}

import type { JSX } from "preact";
import type { ImpactReply } from "../../server/protocol/relations.ts";
import { useAnswer } from "../brain.ts";
import { Graph, type GraphNode } from "../graph.tsx";
import { fileLink, type Parameters, symbolLink } from "../links.ts";
import { Answered, Question, Section } from "../parts.tsx";
import { UseRow } from "./symbol.tsx";

/** More boxes than this make a picture that nobody reads. The rest are listed. */
const MAX_DRAWN = 24;
const MAX_BROKEN_LINES = 100;

export function ImpactView(given: Parameters): JSX.Element {
  const answer = useAnswer<ImpactReply>("impact", { ...given, line: given.line && Number(given.line) });
  return (
    <>
      <Question view="impact" labels={{ name: "A symbol", base: "or the changes since" }} given={given} />
      <Answered answer={answer}>{(reply) => <Impact {...reply} />}</Answered>
    </>
  );
}

function Impact({ subject, nodes, broken, test_files, untraced_files, truncated }: ImpactReply): JSX.Element {
  const boxes = nodes.map(
    ({ label, file, line, symbol, depth, in_test_file }, position): GraphNode => ({
      id: String(position),
      label,
      place: `${file}:${line}`,
      link: symbol ? symbolLink(symbol) : fileLink(file, line),
      kind: depth === 0 ? "subject" : in_test_file ? "test" : undefined,
    }),
  );
  const edges = nodes
    .slice(0, MAX_DRAWN)
    .flatMap(({ depends_on, confidence }, from) =>
      depends_on
        .filter((to) => to < MAX_DRAWN)
        .map((to) => ({ from: String(from), to: String(to), isPossible: confidence === "possible" })),
    );
  const files = (paths: string[]): JSX.Element[] => paths.map((path) => <a href={fileLink(path)}>{path}</a>);
  const tests = test_files.map(({ file, confidence }) => (
    <>
      {files([file])} {confidence === "possible" && <span class="tag">possible</span>}
    </>
  ));
  return (
    <>
      <h1>Impact of {subject}</h1>
      {broken.map(({ symbol, change, uses }) => (
        <Section
          title={`${uses.some(({ confidence }) => confidence === "resolved") ? "Broken" : "Possibly broken"}: ${symbol}, ${change}`}
          items={uses.slice(0, MAX_BROKEN_LINES).map((use) => <UseRow {...use} />)}
          isCut={uses.length > MAX_BROKEN_LINES}
        />
      ))}
      {nodes.length > 0 ? (
        <Graph nodes={boxes.slice(0, MAX_DRAWN)} edges={edges} rankdir="RL" />
      ) : (
        <p>No definition has changed.</p>
      )}
      <Section title="Tests to run, the likeliest first" items={tests} />
      <Section
        title="Also affected, and not drawn"
        items={boxes.slice(MAX_DRAWN).map(({ label, link }) => <a href={link}>{label}</a>)}
      />
      {truncated && <p class="warning">The search stopped at its limit, so more may be affected.</p>}
      <Section title="Changed, but not in the call graph" items={files(untraced_files)} />
    </>
  );
}

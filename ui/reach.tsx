// What a change reaches, as the views of an impact and of a review both show it.

import type { JSX } from "preact";
import type { Companion } from "../server/protocol/history.ts";
import type { Breakage, ImpactNode, ImpactReply } from "../server/protocol/relations.ts";
import { fileLink, linkTo } from "./links.ts";
import { counted, Section } from "./parts.tsx";
import { Marks, PlaceLink, RouteItem, SymbolName, TestFileItem, UseItem } from "./rows.tsx";

export function isCertain({ uses }: Breakage): boolean {
  return uses.some(({ confidence }) => confidence === "resolved");
}

export function Broken({ breakage }: { breakage: Breakage }): JSX.Element {
  const { symbol, change, now, uses, truncated } = breakage;
  const what = { removed: "is gone", renamed: `is now ${now}`, parameters: "takes other parameters" }[change];
  return (
    <div class={isCertain(breakage) ? "broken" : "broken possibly"}>
      <Section
        title={`${isCertain(breakage) ? "Broken" : "Possibly broken"}: ${symbol} ${what}`}
        items={uses.map((use) => <UseItem {...use} />)}
        isCut={truncated}
        first={5}
      />
    </div>
  );
}

export function Companions({ files }: { files: Companion[] }): JSX.Element {
  const items = files.map(({ file, changes_with, together, commits }) => (
    <>
      <a href={file.endsWith("/") ? linkTo("files", { folder: file.slice(0, -1) }) : fileLink(file)}>
        {file.endsWith("/") ? `A new file in ${file}` : file}
      </a>
      <div class="place">{`in ${together} of the last ${commits} commits of ${changes_with}`}</div>
    </>
  ));
  return <Section title="Usually changed too, but not yet" items={items} />;
}

/** Side by side, so that none pushes another out of view. */
export function Reach({ impact, first }: { impact: ImpactReply; first: number }): JSX.Element {
  const { subject: within, nodes, routes, test_files, truncated: isCut } = impact;
  const dependents = nodes
    .filter(isDependent)
    .sort((a, b) => Number(a.confidence === "possible") - Number(b.confidence === "possible") || a.depth - b.depth)
    .map(({ symbol, label, file, line, depth, confidence, depends_on }) => (
      <>
        {symbol ? <SymbolName symbol={symbol} /> : label} <Marks confidence={confidence} />{" "}
        {depth > 1 && <span class="faint">through {nodes[depends_on[0] ?? 0]?.label}</span>}
        <PlaceLink file={file} line={line} />
      </>
    ));
  const shared = { within, first, isCut };
  return (
    <div class="reach">
      <Section title="Dependents" items={dependents} {...shared} />
      <Section title="Routes" items={routes.map((route) => <RouteItem {...route} />)} {...shared} />
      <Section
        title="Tests, the likeliest first"
        items={test_files.map((file) => <TestFileItem {...file} />)}
        {...shared}
      />
    </div>
  );
}

/** What lies in a test file is counted with the tests, as by the command. */
function isDependent({ depth, in_test_file }: ImpactNode): boolean {
  return depth > 0 && !in_test_file;
}

/** In a line. */
export function summaryOf({ nodes, routes, test_files, truncated }: ImpactReply): string {
  const dependents = nodes.filter(isDependent).length;
  const tests = counted(test_files.length, "test file");
  return `${truncated ? "At least " : ""}${counted(dependents, "dependent")}, ${counted(routes.length, "route")} and ${tests}`;
}

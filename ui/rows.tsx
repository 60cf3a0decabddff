// The rows of lists that several views share.

import type { JSX } from "preact";
import type { KeyLink } from "../server/protocol/links.ts";
import type { SymbolRow } from "../server/protocol/navigation.ts";
import type { Confidence, ImpactedTestFile, Use } from "../server/protocol/relations.ts";
import type { RouteRow } from "../server/protocol/routes.ts";
import { fileLink, placeOf, symbolLink } from "./links.ts";
import { Tag } from "./parts.tsx";

const TESTS_NAMED = 3;

interface Marks {
  confidence?: Confidence | undefined;
  link?: KeyLink | undefined;
}

export function Marks({ confidence, link }: Marks): JSX.Element {
  return (
    <>
      {link && (
        <span title={link.key}>
          <Tag tone="plain">{link.kind}</Tag>
        </span>
      )}{" "}
      {confidence === "possible" && <Tag>possible</Tag>}
    </>
  );
}

export function PlaceLink({ file, line }: { file: string; line?: number | null }): JSX.Element {
  return (
    <a class="place" href={fileLink(file, line)}>
      {line ? `${file}:${line}` : file}
    </a>
  );
}

export function SymbolName({ symbol, mark }: { symbol: SymbolRow; mark?: number }): JSX.Element {
  const place = placeOf(symbol);
  return <a href={symbolLink(place, mark)}>{place.name}</a>;
}

export function SymbolItem({ symbol }: { symbol: SymbolRow & Marks }): JSX.Element {
  return (
    <>
      <SymbolName symbol={symbol} /> <Marks {...symbol} />
      <div class="place">{`${symbol.file}:${symbol.line}`}</div>
    </>
  );
}

export function UseItem(use: Pick<Use, "file" | "line" | "text"> & Partial<Use>): JSX.Element {
  const { enclosing, line, text, access } = use;
  return (
    <>
      {enclosing && <SymbolName symbol={enclosing} mark={line} />}{" "}
      {access === "write" && <Tag tone="plain">writes</Tag>} <Marks {...use} />
      <PlaceLink {...use} />
      <code title={text}>{text}</code>
    </>
  );
}

export function RouteItem({ method, path, file, line, guards = [] }: RouteRow): JSX.Element {
  return (
    <>
      <a href={fileLink(file, line)}>{`${method} ${path}`}</a>
      {guards.length > 0 && <div class="place">after {guards.join(", ")}</div>}
    </>
  );
}

export function TestFileItem({ file, confidence, tests }: ImpactedTestFile): JSX.Element {
  const names = tests.map((test) => (
    <div>
      <a class="place" href={fileLink(file, test.line)}>
        {test.name}
      </a>{" "}
      {confidence === "resolved" && <Marks {...test} />}
    </div>
  ));
  return (
    <>
      <a href={fileLink(file)}>{file}</a> <Marks confidence={confidence} />
      {names.slice(0, TESTS_NAMED)}
      {names.length > TESTS_NAMED && (
        <details>
          <summary class="place">{names.length - TESTS_NAMED} more</summary>
          {names.slice(TESTS_NAMED)}
        </details>
      )}
    </>
  );
}

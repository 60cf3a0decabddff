// Every view has an address after the `#`, so the back button works and nothing that was asked reaches a log.

import type { SymbolRow } from "../server/protocol/navigation.ts";
import type { Place } from "../server/protocol/page.ts";
import { refresh } from "./brain.ts";

export type Parameters = Record<string, string | undefined>;

export function linkTo(view: string, parameters: Record<string, string | number | null | undefined> = {}): string {
  const given = Object.entries(parameters).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return `#/${view}?${new URLSearchParams(given)}`;
}

export function placeOf({ parent, name, file, line }: SymbolRow): Place {
  return { name: parent ? `${parent}.${name}` : name, file, line };
}

/** `mark` is a line to show. It is kept as its distance from the name, which outlasts edits above. */
export function symbolLink({ name, file, line }: Place, mark?: number): string {
  return linkTo("symbol", { name, file, line, mark: mark === undefined ? undefined : String(mark - line) });
}

export function fileLink(file: string, line?: number | null): string {
  return linkTo("file", { file, line });
}

export function parseLink(hash: string): { view: string; parameters: Parameters } {
  const [, view = "home", query] = /^#\/(\w+)(?:\?(.*))?/.exec(hash) ?? [];
  return { view, parameters: Object.fromEntries(new URLSearchParams(query)) };
}

/** To ask the same again gives a fresh answer. */
export function goTo(link: string): void {
  if (link === location.hash) refresh();
  else location.assign(link);
}

// Every view has an address after the `#`, so the back button works and nothing that was asked reaches a log.

export type Parameters = Record<string, string | undefined>;

export function linkTo(view: string, parameters: Record<string, string | number | null | undefined> = {}): string {
  const given = Object.entries(parameters).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return `#/${view}?${new URLSearchParams(given)}`;
}

export function symbolLink({ name, file, line }: { name: string; file: string; line: number | null }): string {
  return linkTo("symbol", { name, file, line });
}

export function fileLink(file: string, line?: number | null): string {
  return linkTo("file", { file, line });
}

export function parseLink(hash: string): { view: string; parameters: Parameters } {
  const [, view = "search", query] = /^#\/(\w+)(?:\?(.*))?/.exec(hash) ?? [];
  return { view, parameters: Object.fromEntries(new URLSearchParams(query)) };
}

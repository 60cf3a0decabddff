export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** `share` is from 0 to 1: 0.5 gives the median. */
export function percentile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))] ?? Number.NaN;
}

export function markdownTable(header: string[], rows: string[][]): string {
  const rule = header.map((_, column) => (column === 0 ? "---" : "--:"));
  return [header, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export type Row = Record<string, string | number | undefined>;

/** A column for each kind, with how many of the items are of it. */
export function countsOf<Kind extends string>(kinds: readonly Kind[], items: Kind[]): Row {
  return Object.fromEntries(kinds.map((kind) => [kind, items.filter((item) => item === kind).length]));
}

/** The keys of the first row are the header. */
export function tableOf(rows: Row[]): string {
  const header = Object.keys(rows[0] ?? {});
  return markdownTable(
    header,
    rows.map((row) => header.map((column) => String(row[column] ?? ""))),
  );
}

import { distance } from "fastest-levenshtein";

/** The names that `wanted` may be a misspelling of, the closest first. Case and underscores do not count. */
export function nearest(names: string[], wanted: string, limit: number): string[] {
  const target = fold(wanted);
  const tolerance = Math.min(3, Math.max(1, Math.floor((target.length + 1) / 3)));
  const close = names.flatMap((name) => {
    const folded = fold(name);
    const edits = Math.abs(folded.length - target.length) > tolerance ? Infinity : distance(folded, target);
    return edits <= tolerance ? [{ name, edits }] : [];
  });
  return close
    .sort((a, b) => a.edits - b.edits || (a.name < b.name ? -1 : 1))
    .slice(0, limit)
    .map(({ name }) => name);
}

export function fold(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

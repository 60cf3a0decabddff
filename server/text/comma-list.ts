/** The items of a list typed with commas. A comma inside a glob's braces stays. */
export function splitAtCommas(text: string): string[] {
  return (text.match(/(?:\{[^}]*\}|[^,])+/g) ?? []).map((item) => item.trim()).filter(Boolean);
}

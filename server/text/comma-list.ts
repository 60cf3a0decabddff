/** The items of a list typed with commas. A comma inside brackets stays, as in `*.{c,h}` or `add(int, int)`. */
export function splitAtCommas(text: string): string[] {
  const open: number[] = [];
  const commas: number[] = [];
  for (const { 0: sign, index } of text.matchAll(/[,()[\]{}]/g)) {
    if (sign === ",") commas.push(index);
    else if ("([{".includes(sign)) open.push(index);
    else {
      const start = open.pop() ?? index;
      while ((commas.at(-1) ?? -1) > start) commas.pop();
    }
  }
  const starts = [0, ...commas.map((comma) => comma + 1)];
  return starts.map((start, position) => text.slice(start, commas[position]).trim()).filter(Boolean);
}

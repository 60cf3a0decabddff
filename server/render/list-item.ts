import { printable } from "./terminal.ts";

/** Printable, and with its line breaks shown as ` / `, so that one item of a list cannot pass for several. */
export function listItem(text: string): string {
  const lines = printable(text).split("\n");
  return lines
    .map((line) => line.trim())
    .filter(Boolean)
    .join(" / ");
}

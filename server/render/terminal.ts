// C0 and C1 controls other than tab and newline, and the marks that reorder text on screen.
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it removes
const CONTROLS = /[\u0000-\u0008\u000b-\u001f\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g;

/** Makes text from files safe to print: a terminal would take its control characters as commands. */
export function printable(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(CONTROLS, "\ufffd");
}

const CODES = { bold: "1", dim: "2", red: "31", green: "32", yellow: "33", cyan: "36", orange: "38;5;208" } as const;

export type Paint = (text: string) => string;
export type Palette = Record<keyof typeof CODES, Paint>;

/** Without `colour`, every paint returns its text as it is. */
export function palette(colour: boolean): Palette {
  const paint = (code: string): Paint => (colour ? (text) => `\u001b[${code}m${text}\u001b[0m` : (text) => text);
  return {
    bold: paint(CODES.bold),
    dim: paint(CODES.dim),
    red: paint(CODES.red),
    green: paint(CODES.green),
    yellow: paint(CODES.yellow),
    cyan: paint(CODES.cyan),
    orange: paint(CODES.orange),
  };
}

/** Printable, and with its line breaks shown as ` / `, so that one item of a list cannot pass for several. */
export function listItem(text: string): string {
  const lines = printable(text).split("\n");
  return lines
    .map((line) => line.trim())
    .filter(Boolean)
    .join(" / ");
}

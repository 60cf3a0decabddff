const DIRECTIVE = /^\s*#\s*(if|elif|else|endif)(?:n?def)?\b\s*(0\s*$)?/;
const COMMENTS_AND_STRINGS =
  /@"(?:[^"]|"")*"|"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\.)'|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;

interface Branch {
  /** Brackets opened and not yet closed. */
  depth: number;
  lastCharacter: string;
  isDropped: boolean;
  /** It is an `#if 0`, so the next branch is the real one. */
  isDisabled: boolean;
}

/**
 * No grammar parses `#if` in the middle of a declaration or statement, so the directives are blanked.
 * All branches stay, unless one is no whole piece of code and the next would clash with it.
 */
export function withoutConditionals(text: string): string {
  if (!/#\s*if/.test(text)) return text;
  const branches: Branch[] = [];
  let continued: "conditional" | "other" | null = null;
  let isInComment = false;
  const codeLines = text
    .replace(COMMENTS_AND_STRINGS, (found) => (found.startsWith("/") ? blank(found) : found.replace(/[^\r\n\\]/g, '"')))
    .split("\n");
  const lines = text.split("\n").map((line, index) => {
    const code = codeLines[index]?.trim() ?? "";
    const [, directive, zero] = (continued ? null : DIRECTIVE.exec(code)) ?? [];
    const kind = continued ?? (directive ? "conditional" : code.startsWith("#") ? "other" : null);
    // A block comment that starts on a directive's line carries the directive on to its end.
    isInComment =
      kind !== null && (isInComment ? !line.includes("*/") : /\/\*(?!.*\*\/)/.test(line.replace(/".*"|\/\/.*/, "")));
    continued = isInComment || /\\\r?$/.test(line) ? kind : null;
    if (directive) enter(branches, directive, zero !== undefined);
    if (kind === "conditional" || branches.some(({ isDropped }) => isDropped)) return blank(line);
    if (!kind && code && branches.length > 0) measure(branches, code);
    return line;
  });
  return lines.join("\n");
}

/** Spaces in place of all but the line breaks. */
export function blank(text: string): string {
  return text.replace(/[^\n]/g, " ");
}

function enter(branches: Branch[], directive: string, isDisabled: boolean): void {
  const branch = branches.at(-1);
  if (directive === "if") branches.push({ depth: 0, lastCharacter: ";", isDropped: isDisabled, isDisabled });
  else if (directive === "endif") branches.pop();
  else if (branch?.isDisabled) Object.assign(branch, { isDropped: false, isDisabled: false });
  else if (branch) branch.isDropped ||= branch.depth !== 0 || !";}]".includes(branch.lastCharacter);
}

function measure(branches: Branch[], code: string): void {
  const opened = code.split(/[{(]/).length - code.split(/[})]/).length;
  for (const branch of branches) {
    branch.depth += opened;
    branch.lastCharacter = code.slice(-1);
  }
}

// Reads a file in one of Ruby's little languages, such as `config/routes.rb`, as a tree of calls.

export interface Statement {
  line: number;
  /** Without its block and its comments. */
  code: string;
  /** The first parameter of its block. */
  variable?: string | undefined;
  body: Statement[];
}

export interface Call {
  keyword: string;
  /** The names and strings before the options. */
  names: string[];
  /** Whether the first of them is written as `:name`. */
  isSymbol: boolean;
  /** Each name or string in an option's value. */
  option(name: string): string[] | undefined;
  /** After `"path" =>`. */
  arrow: string | undefined;
}

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?`;
const VALUE = String.raw`"[^"]*"|'[^']*'|:\w+`;
const ARROW = new RegExp(String.raw`^=>\s*(${VALUE}|\w+)`);
const PATTERN = String.raw`(?<=[:>(,~] ?)\/(?:[^/\\\n]|\\.){1,200}\/`;
const TOKEN = new RegExp(String.raw`${STRING}|${PATTERN}|#.*|[:.]?\w+[?!:]?|\|[\w, *]*\||[ \t]+|[^]`, "g");
const OPENS_BLOCK = /^(?:if|unless|case|begin|def|class|module)$/;
/** Any other brace opens a hash or a lambda. */
const BEFORE_BRACE = /^\s*\w+(?:\(.*\))?\s*$|\.each\s*$/;
const MAX_NESTING = 50;
const MAX_LENGTH = 2000;

export function statementsIn(text: string): Statement[] {
  const file: Statement = { line: 1, code: "", body: [] };
  const open = [file];
  let line = 1;
  let current: Statement | undefined;
  let previous = "";
  let brackets = 0;
  for (const [token] of text.matchAll(TOKEN)) {
    const block = open.at(-1) ?? file;
    const isBlank = token.trim() === "";
    if (token === "\n") line++;
    if (token.startsWith("#") || (isBlank && !current) || open.length > MAX_NESTING) continue;
    const startsBlock =
      token === "do" ||
      (token === "{" && BEFORE_BRACE.test(current?.code ?? "")) ||
      (OPENS_BLOCK.test(token) && (!current || previous === "="));
    if (brackets === 0 && (token === ";" || (token === "\n" && !/^[,>\\]$/.test(previous)))) current = undefined;
    else if (brackets === 0 && (token === "end" || token === "}")) {
      open.pop();
      current = undefined;
    } else if (!current && token.startsWith("|")) block.variable = /\w+/.exec(token)?.[0];
    else {
      if (!current) {
        current = { line, code: "", body: [] };
        block.body.push(current);
      }
      if (brackets === 0 && startsBlock) {
        open.push(current);
        current = undefined;
      } else {
        current.code = (current.code + (isBlank ? " " : token)).slice(0, MAX_LENGTH);
        if ("([{".includes(token)) brackets++;
        if (")]}".includes(token) && brackets > 0) brackets--;
      }
    }
    if (!isBlank) previous = token;
  }
  return file.body;
}

/** The body of `%w[a b].each { |name| … }`, once for each item. Undefined for any other statement. */
export function unrolled({ code, variable, body }: Statement): Statement[] | undefined {
  const list = /^((?:%[iw])?[[(][^\])]*)[\])]\.each\b/.exec(code)?.[1];
  if (!list || !variable) return undefined;
  const use = new RegExp(String.raw`#\{${variable}\}|(?<=[\s(])${variable}(?:\.to_s(?:ym)?)?(?![\w:])`, "g");
  const filled = (statement: Statement, item: string): Statement => ({
    ...statement,
    code: statement.code.replace(use, (written) => (written.startsWith("#") ? item : `"${item}"`)),
    body: statement.body.map((inner) => filled(inner, item)),
  });
  return valuesIn(list).flatMap((item) => body.map((statement) => filled(statement, item)));
}

export function callOf({ code }: Statement): Call {
  const [, keyword = "", rest = ""] = /^([\w.]*)[\s(]*(.*)/.exec(code) ?? [];
  const leading = /^(?:(?::\w+\b(?!\s*=>)|"[^"]*"|'[^']*')[\s,]*)*/.exec(rest)?.[0] ?? "";
  const arrow = ARROW.exec(rest.slice(leading.length))?.[1];
  return {
    keyword,
    names: valuesIn(leading),
    isSymbol: leading.startsWith(":"),
    arrow: arrow && valuesIn(arrow)[0],
    option(name) {
      if (!rest.includes(name)) return undefined;
      const option = new RegExp(String.raw`(?:\b${name}:|:${name}\s*=>)\s*(%[iw][[(][^\])]*|\[[^\]]*|${VALUE}|\w+)`);
      const value = option.exec(rest)?.[1];
      return value === undefined ? undefined : valuesIn(value === "nil" ? '""' : value);
    },
  };
}

function valuesIn(code: string): string[] {
  const values = [...code.replace(/^%[iw]/, "").matchAll(/"([^"]*)"|'([^']*)'|([\w-]+)/g)];
  return values.map(([, double, single, bare]) => (double ?? single ?? bare ?? "").replace(/#\{([^{}]*)\}/g, "<<$1>>"));
}

import { Pieces } from "../pieces.ts";

/** A text with the offset at which it starts. */
export interface Written {
  text: string;
  at: number;
}

/** It takes the place of an expression's `@`, and makes a statement of the expression. */
export const EXPRESSION_SIGN = "~";

/** Markup in code that lies deeper is left to the grammar, which reports it. */
const MAX_NESTING = 100;

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const MARKUP = /@|<!--|<(?<closes>\/?)(?<name>[A-Za-z][\w.:-]*)/g;
const ATTRIBUTE = /\/?>|(?<name>@?[\w:.-]+)(?:\s*=\s*(?<quote>["']?))?|@/g;
const ENDS: Record<string, RegExp> = {
  '"': /[@"]/g,
  "'": /[@']/g,
  "<!--": /@|-->/g,
  script: /@|(?=<\/script)/g,
  style: /@|(?=<\/style)/g,
  "@:": /[@\n]/g,
};
const VOID_ELEMENT = /^(?:area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;
const CODE =
  /"""[\s\S]*?(?:"""|$)|@\$?"(?:[^"]|"")*"?|"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\\w*.)'|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|@\*[\s\S]*?(?:\*@|$)|[()[\]{};:@<']/g;
const COMMENT = /^(?:\/\/|[/@]\*)/;
const SKIPPED = /@@|@\*[\s\S]*?(?:\*@|$)|(?<=[\p{L}\p{N}])@(?!\()/uy;
const DIRECTIVE =
  /@(?<name>page|using|namespace|inject|model|inherits|implements|layout|attribute|typeparam|rendermode|section|preservewhitespace|(?:add|remove)TagHelper|tagHelperPrefix)(?:[ \t]+(?![ \t(])|(?=\r?\n))(?<value>[^@\r\n]*)/dy;
const MEMBERS = /@(?:code|functions)\s*\{\s*(?:#nullable .*\s*)?/y;
const STATEMENT = /@(?=(?:if|for|foreach|while|switch|lock|using)\s*\(|(?:try|do)\s*\{)/y;
const CONTINUATION = /\s*(?:else\s*(?:\{|if\b)|catch\s*[({]|finally\s*\{|while\s*\([^{;]*;)/y;
const EXPRESSION = new RegExp(String.raw`@(?:await[ \t]+)?${NAME}`, "uy");
const SUFFIX = new RegExp(String.raw`[?!]?(?:\.${NAME}|(?=[([]))`, "uy");
/** Where a statement may start. `@class = …` is a name. */
const MARKUP_IN_CODE = /<(?<name>[A-Za-z][\w.:-]*)|<!--|@(?!\w+\s*=)/y;
const TEMPLATE = /@<(?<name>[A-Za-z][\w.:-]*)/y;
const PLAIN_DIRECTIVE = /^@(?:formname|bind[\w-]*:(?:event|format))$/;
/** Only the type of a component's parameter tells whether its value is code. These names and shapes nearly always are. */
const TAKES_CODE = /^(?:On[A-Z]\w*|\w+Changed|Model|Items|TItem)$/;
const LOOKS_LIKE_CODE = /(?:\(\w*\)|\w+) ?=>|!?[A-Za-z_]\w*(?:(?:[?!]?\.[A-Z]\w*)+["(]|\()/y;

/** Takes a Razor file apart: into C# that stands where it stood, and what C# has no place for. */
export class RazorMarkup {
  readonly directives: (Written & { name: string })[] = [];
  readonly components: (Written & { parameters: Written[] })[] = [];
  /** The members of the model that tag helpers name. */
  readonly modelPaths: Written[] = [];
  private readonly pieces: Pieces;
  private at = 0;
  private nesting = 0;

  constructor(private readonly text: string) {
    this.pieces = new Pieces(text);
    this.markup();
  }

  get code(): string {
    return this.pieces.whole();
  }

  /** To the end of the file, or of the element `root`, which starts here. */
  private markup(root?: string): void {
    let depth = 0;
    for (let found = this.next(MARKUP); found; found = this.next(MARKUP)) {
      const { closes, name } = found.groups ?? {};
      if (found[0] === "@") this.transition(found.index);
      else if (!name) this.plain(found[0]);
      else if (closes) {
        if (name === root) depth--;
        this.next(/>/g);
      } else if (this.startTag(name) && name === root) depth++;
      if (root && depth === 0) return;
    }
  }

  /** Returns whether the element has content. */
  private startTag(element: string): boolean {
    const isComponent = /^[A-Z](?![A-Z\d]*$)/.test(element);
    const parameters: Written[] = [];
    if (isComponent) this.components.push({ text: element, at: this.at - element.length, parameters });
    let found = this.next(ATTRIBUTE);
    for (; found && !found[0].endsWith(">"); found = this.next(ATTRIBUTE)) {
      const { name = "", quote } = found.groups ?? {};
      if (quote === undefined && found[0].startsWith("@")) {
        this.transition(found.index);
        continue;
      }
      const [, binding = "", parameter] = /^(@bind-)?([A-Z]\w*)$/.exec(name) ?? [];
      if (parameter) parameters.push({ text: parameter, at: found.index + binding.length });
      if (quote) this.attributeValue(name, quote, isComponent && parameter !== undefined);
    }
    if (found?.[0] !== ">" || VOID_ELEMENT.test(element)) return false;
    if (element === "script" || element === "style") this.plain(element);
    return true;
  }

  private attributeValue(name: string, quote: string, isParameter: boolean): void {
    const { text, at: start } = this;
    const path = /^asp-(?:validation-)?for$/.test(name) && this.peek(/[\w.]+/y);
    if (path) this.modelPaths.push({ text: path[0], at: start });
    const isCode = name.startsWith("@")
      ? !PLAIN_DIRECTIVE.test(name)
      : isParameter && (TAKES_CODE.test(name) || this.peek(LOOKS_LIKE_CODE));
    if (!isCode || text[start] === "@" || text[start] === quote) {
      this.plain(quote);
      return;
    }
    this.skipCode(quote);
    this.pieces.put(start - 2, `${EXPRESSION_SIGN}(${text.slice(start, this.at - 1)})`);
  }

  /** Text that has no elements, up to what ends it. */
  private plain(opening: string): void {
    const pattern = ENDS[opening] ?? MARKUP;
    for (let found = this.next(pattern); found?.[0] === "@"; found = this.next(pattern)) this.transition(found.index);
  }

  private transition(start: number): void {
    const { text, pieces } = this;
    this.at = start;
    if (this.take(SKIPPED) || this.directive()) return;
    if (this.take(MEMBERS)) {
      pieces.fit(["class", "C", "{"], this.at);
      this.statements(1, true);
    } else if (this.take(STATEMENT)) {
      do this.statements(0, true);
      while (this.peek(CONTINUATION));
    } else if (this.take(/@\{/y)) this.statements(1, false);
    else if (this.take(/@:/y)) this.plain("@:");
    else if (this.take(/@(?=\()/y)) {
      this.skipCode();
      pieces.put(start, EXPRESSION_SIGN + text.slice(start + 1, this.at));
    } else if (this.take(EXPRESSION)) {
      while (this.take(SUFFIX)) if (this.peek(/[([]/y)) this.skipCode();
      pieces.put(start, EXPRESSION_SIGN + text.slice(start + 1, this.at));
    } else this.at++;
  }

  private directive(): boolean {
    const found = this.peek(DIRECTIVE);
    const [start, end] = found?.indices?.groups?.value ?? [];
    if (!found || start === undefined || end === undefined) return false;
    if (!/(?:^|\n)[ \t]*$/.test(this.text.slice(Math.max(0, this.at - 80), this.at))) return false;
    const { name = "", value = "" } = found.groups ?? {};
    if (name === "using") this.pieces.statements(this.at + 1, end);
    if (name === "attribute") this.pieces.put(start - 2, `_=${value}`);
    this.directives.push({ name, text: value.replace(";", "").trimEnd(), at: start });
    this.at = name === "section" ? start : end;
    return true;
  }

  /** Code with markup among its statements, until the open brackets are closed and a statement ends. */
  private statements(open: number, keepsBrace: boolean): void {
    const { text, pieces } = this;
    let depth = open;
    let kept = this.at;
    /** Where the latest token ended, if a statement may follow it, or else -1. */
    let boundary = this.at;
    for (let found = this.next(CODE); found; found = this.next(CODE)) {
      const { 0: token, index } = found;
      const mayStart = boundary >= 0 && !/\S/.test(text.slice(boundary, index));
      const template = token === "@" && !mayStart && this.peek(TEMPLATE, index);
      const markup = template || (mayStart && token.length === 1 && this.peek(MARKUP_IN_CODE, index));
      if ((markup && this.nesting < MAX_NESTING) || token.startsWith("@*")) {
        pieces.statements(kept, index);
        if (markup) this.embedded(index, markup.groups?.name, Boolean(template));
        else pieces.put(index, token.replace(/[^\r\n]/g, " "));
        // The blanks after markup hold the end of its last expression.
        if (markup && !template) this.take(/\s*/y);
        kept = this.at;
      }
      if ("([{".includes(token)) depth++;
      else if (")]}".includes(token)) depth--;
      if (depth <= 0 && (token === "}" || token === ";")) break;
      const isBoundary = "{};:".includes(token) || (mayStart && (markup || COMMENT.test(token)));
      boundary = isBoundary ? this.at : -1;
    }
    pieces.statements(kept, keepsBrace ? this.at : this.at - 1);
  }

  /** Markup that is a value is read as a lambda. */
  private embedded(start: number, element: string | undefined, isValue: boolean): void {
    this.at = start;
    this.nesting++;
    if (isValue) {
      this.pieces.put(start, "_=>{");
      this.at++;
    }
    if (element) this.markup(element);
    else if (this.take(/<!--/y)) this.plain("<!--");
    else this.transition(start);
    if (isValue) this.pieces.put(this.at - 1, "}");
    this.nesting--;
  }

  /** Past the bracket that closes the one here, or past a quote that stands outside all brackets. */
  private skipCode(quote?: string): void {
    let depth = 0;
    for (let found = this.next(CODE); found; found = this.next(CODE)) {
      const [token] = found;
      if (quote && depth <= 0 && token.startsWith(quote)) {
        this.at = found.index + 1;
        return;
      }
      if ("([{".includes(token)) depth++;
      else if (")]}".includes(token) && --depth === 0 && !quote) return;
    }
  }

  /** Moves past the next match of a global pattern, or to the end. */
  private next(pattern: RegExp): RegExpExecArray | null {
    const found = this.take(pattern);
    if (!found) this.at = this.text.length;
    return found;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const found = this.peek(pattern);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private peek(pattern: RegExp, at = this.at): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.text);
  }
}

import { posix } from "node:path";
import { plural, singular } from "../../text/inflection.ts";
import { lowerCase } from "../framework.ts";
import { asRouteName, callOf, type LinkRules, modelNamedLike, type Place, requests } from "../link-rules.ts";

const CONTROLLER = /(?:^|\/)app\/(?:controllers\/(?:concerns\/)?(.+?)(?:_controller)?|mailers\/(.+))\.rb$/;
const VIEW = /(?:^|\/)app\/views\/(.+?)\.[^/]*$/;
const NO_RECEIVER = String.raw`(?<![.\w:@])`;
const HAS_ARGUMENT = "[ (]";

/** The folder of views that a controller's, a mailer's or a view's own names start from. */
function viewsOf(path: string): string {
  const [, controller, mailer] = CONTROLLER.exec(path) ?? [];
  return controller ?? mailer ?? posix.dirname(VIEW.exec(path)?.[1] ?? "");
}

/** A controller's `render "edit"` is a whole template, and a view's a partial. */
function templateKeys(name: string, { path, text, start }: Place): string[] {
  const folders = name.includes("/") ? [posix.dirname(name).replace(/^\//, "")] : [viewsOf(path), "application"];
  const isWhole = CONTROLLER.test(path) && !/^[^\n]*\bpartial\b/.test(text.slice(start, start + 200));
  const base = posix.basename(name);
  return folders.flatMap((folder) =>
    (isWhole ? [base, `_${base}`] : [`_${base}`, base]).map((file) => `${folder}/${file}`),
  );
}

/** `render @cards` shows `cards/_card`. */
function partialOfRecord(code: string): string[] {
  const name = /^@?(?:\w+\.)*([a-z_]+)$/.exec(code)?.[1];
  return name ? [`${plural(name)}/_${name}`, `${name}/_${singular(name)}`] : [];
}

/** `redirect_to [@board, @card]` goes to `board_card_path`, and a form for a new record to `board_cards_path`. */
function routesOfRecord(code: string): string[] {
  const name =
    /^[[\]\s,@\w.]+$/.test(code) &&
    code
      .split(",")
      .map((part) => /(\w+)\W*$/.exec(part)?.[1])
      .join("_");
  return name ? [...asRouteName(name), ...asRouteName(plural(name))] : [];
}

/** `t(".title")` continues the path of its view, or its controller and action. */
function translationKeys(key: string, { path, symbol }: Place): string[] {
  if (!key.startsWith(".")) return [key];
  const scope = VIEW.exec(path)?.[1]?.replace("/_", "/") ?? `${viewsOf(path)}/${symbol?.name}`;
  return [scope.replaceAll("/", ".") + key];
}

const model = { kind: "table", key: "receiver", read: "means" } as const;
const WRITES =
  "create update destroy delete save insert upsert touch increment decrement toggle find_or_create_by create_or_find_by update_all delete_all destroy_all insert_all upsert_all update_column update_columns update_attribute destroy_by delete_by";
const WRITE = String.raw`(?<call>(?:${WRITES.replaceAll(" ", "|")})\b!?)(?![?:])`;
const ofRecord = { kind: "route", read: "written", spell: routesOfRecord, isGuess: true, statesMethod: true } as const;
const link = { kind: "route", method: "GET", statesMethod: true } as const;

export const rubyLinks: LinkRules = {
  languages: ["ruby", "erb"],
  defines: [
    { kind: "job", words: ["perform"], symbols: ({ name }) => name === "perform", key: "owner", read: "means" },
    {
      kind: "table",
      files: /(?:^|\/)app\/models\//,
      symbols: ({ table }) => table !== undefined,
      read: "means",
      spell: (name, { symbol }) => [symbol?.table ?? "", ...modelNamedLike(name)],
    },
  ],
  names: [
    {
      kind: "route",
      pattern: /(?<![\w:@])(?<!def )(?<call>[a-z]\w*_(?:path|url))\b(?![:?!]| =)/,
      key: "name",
      read: "written",
      spell: (name) => asRouteName(name.replace(/_(?:path|url)$/, "")),
      access: "read",
      isValue: true,
    },
    ...requests(
      (method) => [lowerCase(method)],
      (words) => ({ ...callOf(words, NO_RECEIVER, HAS_ARGUMENT), files: /(?:^|\/)(?:test|spec)\// }),
    ),
    { ...link, ...callOf(["visit"], NO_RECEIVER, HAS_ARGUMENT), navigates: true },
    {
      ...link,
      ...callOf(["link_to", "redirect_to", "assert_redirected_to"], "", HAS_ARGUMENT),
      key: [-1],
      access: "read",
    },
    { ...link, ...callOf(["button_to"], "", HAS_ARGUMENT), key: [-1], method: "POST" },
    {
      kind: "route",
      ...callOf(["form_with", "form_for", "form_tag"], "", HAS_ARGUMENT),
      key: ["url"],
      method: "POST|PATCH",
      statesMethod: true,
    },
    { ...ofRecord, ...callOf(["link_to", "redirect_to"], "", HAS_ARGUMENT), key: [-1], method: "GET", access: "read" },
    {
      ...ofRecord,
      ...callOf(["form_with", "form_for"], "", String.raw`${HAS_ARGUMENT}(?![^\n]{0,300}\burl:)`),
      key: ["model", 0],
      method: "POST|PATCH",
    },
    {
      kind: "template",
      ...callOf(["render", "render_to_string", "partial!"], "", HAS_ARGUMENT),
      key: ["partial", "template", "action", 0],
      spell: templateKeys,
    },
    { kind: "template", pattern: /\b(?:partial|render layout): ["'](?<key>[^"'\n]+)["']/, spell: templateKeys },
    {
      kind: "template",
      ...callOf(["render"], "", HAS_ARGUMENT),
      read: "written",
      spell: partialOfRecord,
      isGuess: true,
    },
    {
      kind: "template",
      ...callOf(["layout"], NO_RECEIVER, HAS_ARGUMENT),
      files: CONTROLLER,
      spell: (name) => [`layouts/${name}`],
    },
    {
      kind: "template",
      files: CONTROLLER,
      symbols: ({ kind }) => kind === "method",
      spell: (action, { path }) => [`${viewsOf(path)}/${action}`],
    },
    {
      kind: "job",
      ...callOf(["perform_later", "perform_now", "perform_async", "perform_in", "perform_at", "perform_bulk"], "\\."),
      key: "receiver",
      read: "means",
    },
    { ...model, pattern: new RegExp(String.raw`\.${WRITE}`), access: "write" },
    {
      ...model,
      pattern: new RegExp(String.raw`(?<![.\w:@])(?<!def )${WRITE}`),
      files: /(?:^|\/)app\/models\//,
      key: "owner",
      access: "write",
    },
    {
      ...model,
      pattern:
        /\.(?<call>(?:where|find|find_by|find_each|all|first|last|count|exists\?|pluck|joins|includes|order)(?!\w)!?)/,
      access: "read",
    },
    {
      ...model,
      pattern: new RegExp(`\\.${WRITE}`),
      read: "written",
      spell: modelNamedLike,
      access: "write",
      isGuess: true,
    },
    { kind: "translation", ...callOf(["t", "translate"], "", HAS_ARGUMENT), spell: translationKeys, access: "read" },
    {
      kind: "variable",
      words: ["ENV"],
      pattern: /\bENV(?:\[|\.(?:fetch|key\?|include\?)[ (])\s*["'](?<key>\w+)["']/,
      access: "read",
    },
  ],
  unread: {
    route:
      "An address that Rails works out from a record is guessed from the variable's name, and `url_for` is not read.",
    template: "The layouts that Rails chooses by itself are not joined.",
    table: "What Rails writes through callbacks, dependent associations and nested attributes is not read.",
  },
};

import { capitalised } from "../framework.ts";
import { asRouteName, callOf, type LinkRules, MESSAGE_MADE, type Place, requests } from "../link-rules.ts";

const GENERIC = String.raw`(?:<[^()\n;]{0,200}>)?\(`;

const controllerOf = ({ path }: Place): string =>
  /(\w+)Controller\.cs$|\bViews\/(\w+)\//.exec(path)?.slice(1).join("") ?? "";

/** A controller's own folder is searched before the shared one. */
function viewKeys(name: string, place: Place): string[] {
  if (name.includes("/")) return [name.replace(/^[~./]+|\.cshtml$/g, "")];
  return [`${controllerOf(place)}/${name}`, `Shared/${name}`, name];
}

export const csharpLinks: LinkRules = {
  languages: ["csharp", "razor"],
  defines: [
    {
      kind: "event",
      words: ["Handle", "HandleAsync"],
      symbols: ({ name, isBodiless }) => /^Handle(?:Async)?$/.test(name) && !isBodiless,
      key: "parameter",
      read: "means",
    },
  ],
  names: [
    MESSAGE_MADE,
    ...requests(
      (method) => ["", "AsJson", "FromJson", "String"].map((form) => `${capitalised(method)}${form}Async`),
      (words) => ({ ...callOf(words, String.raw`(?:[cC]lient|[hH]ttp)\w*(?:\(\))?\s*\.`, GENERIC), inBrowser: true }),
    ),
    { kind: "route", ...callOf(["HttpRequestMessage"], "new "), key: [1], statesMethod: true, inBrowser: true },
    { kind: "route", ...callOf(["NavigateTo", "Redirect", "LocalRedirect"], "", "\\("), method: "GET", access: "read" },
    {
      kind: "route",
      ...callOf(["RedirectToAction"], "", String.raw`\(\s*"\w+"\s*\)`),
      spell: (action, place) => asRouteName(`${controllerOf(place)}.${action}`),
      method: "GET",
      access: "read",
    },
    {
      kind: "template",
      ...callOf(["View", "PartialView", "PartialAsync", "RenderPartialAsync"], "", String.raw`\(\s*"`),
      spell: viewKeys,
    },
    {
      kind: "template",
      ...callOf(["View"], "return ", String.raw`\((?!\s*")`),
      key: "name",
      read: "written",
      spell: (_, place) => viewKeys(place.symbol?.name.replace(/Async$/, "") ?? "", place),
    },
    {
      kind: "template",
      languages: ["razor"],
      pattern: /(?:<partial\s+name=|\bLayout\s*=\s*)"(?<key>[^"\n]+)"/,
      spell: viewKeys,
    },
    {
      kind: "event",
      ...callOf(
        ["Send", "SendAsync", "Publish", "PublishAsync", "AddDomainEvent", "RaiseDomainEvent", "RegisterDomainEvent"],
        "",
        GENERIC,
      ),
      read: "means",
    },
    {
      kind: "translation",
      words: ["localizer", "_localizer", "Localizer"],
      pattern: /[lL]ocalizer\["(?<key>[^"\n]+)"/,
      access: "read",
    },
    { kind: "variable", ...callOf(["GetEnvironmentVariable"]), access: "read" },
  ],
  unread: {
    route: "Razor's tag helpers, such as `asp-action`, are not read.",
    table: "Entity Framework is not read, but only SQL in strings.",
  },
};

import { snakeCase } from "../../text/inflection.ts";
import { lowerCase } from "../framework.ts";
import { callOf, type LinkRules, MESSAGE_MADE, type Place, requests } from "../link-rules.ts";

const LISTENER = /@(?:Transactional)?EventListener\b|@ApplicationModuleListener\b|@Observes(?:Async)?\b/;
const head = (place: Place): string => place.source().split("{", 1)[0] ?? "";
const entity = { kind: "table", read: "means" } as const;

export const javaLinks: LinkRules = {
  languages: ["java", "kotlin"],
  defines: [
    {
      kind: "event",
      words: [
        "EventListener",
        "TransactionalEventListener",
        "ApplicationModuleListener",
        "Observes",
        "ObservesAsync",
        "ApplicationListener",
      ],
      symbols: ({ kind, name }, place) =>
        kind === "method" && (name === "onApplicationEvent" || LISTENER.test(head(place))),
      key: "parameter",
      read: "means",
    },
    {
      kind: "event",
      ...callOf(["EventListener", "TransactionalEventListener"], "@", "\\("),
      key: ["classes", "value", 0],
      read: "means",
      handler: "decorated",
    },
    {
      kind: "event",
      ...callOf(["KafkaListener", "RabbitListener", "JmsListener"], "@"),
      key: ["topics", "queues", "destination"],
      handler: "decorated",
    },
    {
      ...entity,
      words: ["Entity"],
      symbols: ({ kind, leadStart, start }, { text }) =>
        kind === "class" && /@Entity\b/.test(text.slice(leadStart, start + 1000)),
      spell: (name, place) => [
        /@Table\(\s*(?:name\s*=\s*)?"(\w+)"/.exec(place.source())?.[1]?.toLowerCase() ?? snakeCase(name),
        name.toLowerCase(),
      ],
    },
  ],
  names: [
    MESSAGE_MADE,
    ...requests(
      (method) => [lowerCase(method), `${lowerCase(method)}ForObject`, `${lowerCase(method)}ForEntity`],
      (words) => ({
        ...callOf(words, "", String.raw`\(\s*(?:"[/h]|\w+ \+ "/)`),
        spell: (key) => [key.replace(/\{\w+\}/g, "\0")],
      }),
    ),
    { kind: "route", ...callOf(["exchange"], "\\."), statesMethod: true },
    { kind: "event", ...callOf(["publishEvent", "registerEvent", "fire", "fireAsync"]), read: "means" },
    { kind: "event", ...callOf(["send", "convertAndSend"], String.raw`[tT]emplate\.`) },
    {
      ...entity,
      ...callOf(
        ["persist", "persistAndFlush", "merge", "remove", "save", "saveAndFlush", "delete"],
        String.raw`(?:[rR]epository|[rR]epo|[mM]anager|\bem)\.`,
      ),
      access: "write",
    },
    { kind: "variable", ...callOf(["getenv"]), access: "read" },
  ],
  unread: { table: "The queries that a JPA repository derives from its methods' names are not read." },
};

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { unescape as unescapeUrl } from "node:querystring";
import { closest, distance } from "fastest-levenshtein";
import { BrainError } from "../platform/errors.ts";
import { jsonOrText } from "../platform/json.ts";
import { expandHome, refuseLinkedStateFolder, stateFilesIn, stateFolderOf } from "../platform/paths.ts";
import { isLoopback } from "../platform/urls.ts";
import { splitAtCommas } from "../text/comma-list.ts";
import { readConfigFile } from "./config-file.ts";
import { type Settings, settingsSchema, userSettingsSchema } from "./settings.ts";

export type SettingName = keyof Settings;
type SettingSource = "default" | "user" | "project" | "environment" | "flag";

export const SETTING_NAMES: SettingName[] = settingsSchema.keyof().options;
export const SECRET_SETTINGS = ["openai_api_key", "database_url"] as const satisfies SettingName[];

export interface Configuration {
  settings: Settings;
  /** Where each setting came from, if not from its default: the kind of source, and the file, variable or flag. */
  origins: Partial<Record<SettingName, Origin>>;
  warnings: string[];
}

export interface Origin {
  source: SettingSource;
  place: string;
}

interface Choice extends Origin {
  name: SettingName;
  value: unknown;
}

/** Variables that other programs use too. One that would be in the way is read only when its provider is chosen. */
const CONVENTIONAL_VARIABLES: { variable: string; name: SettingName; applies?(settings: Settings): boolean }[] = [
  { variable: "OPENAI_API_KEY", name: "openai_api_key" },
  // It is often the application's own, where Brain must create no tables unasked.
  { variable: "DATABASE_URL", name: "database_url", applies: (settings) => settings.database_url === null },
  { variable: "OPENAI_BASE_URL", name: "openai_base_url", applies: (settings) => uses(settings, "openai") },
  { variable: "OLLAMA_HOST", name: "ollama_base_url", applies: (settings) => uses(settings, "ollama") },
  { variable: "OLLAMA_BASE_URL", name: "ollama_base_url", applies: (settings) => uses(settings, "ollama") },
  {
    variable: "OLLAMA_EMBEDDING_MODEL",
    name: "embedding_model",
    applies: (settings) => settings.embedding_provider === "ollama",
  },
];

/** What Brain and its libraries take from the environment, for a client that passes on only the variables that it is told to. */
export const VARIABLES_IN_USE: string[] = [
  ...["DOC_SERVE_HOME", "DOC_SERVE_URL", "BRAIN_TOKEN", "XDG_CONFIG_HOME"],
  ...SETTING_NAMES.map((name) => `BRAIN_${name.toUpperCase()}`),
  ...CONVENTIONAL_VARIABLES.map(({ variable }) => variable),
  ...["PGHOST", "PGPORT", "PGDATABASE", "PGUSER", "PGPASSWORD", "PGPASSFILE", "PGSSLMODE"],
  ...["HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY"].flatMap((name) => [name, name.toLowerCase()]),
  "NODE_EXTRA_CA_CERTS",
];

/** Flags win over the environment, that over the project's config.json, and that over the user's. */
export function loadConfiguration(root: string | null, flags: Partial<Settings> = {}): Configuration {
  refuseLinkedStateFolder(stateFolderOf(root));
  const warnings: string[] = [];
  const fromFiles = [
    ...choicesInFile(configPathOf(null), "user", warnings),
    ...(root ? choicesInFile(configPathOf(root), "project", warnings) : []),
  ];
  const overrides = [
    ...SETTING_NAMES.flatMap((name) => choiceInVariable(`BRAIN_${name.toUpperCase()}`, name)),
    ...SETTING_NAMES.filter((name) => flags[name] !== undefined).map(
      (name): Choice => ({ name, value: flags[name], source: "flag", place: "the command line" }),
    ),
  ];
  const chosen = settle([...fromFiles, ...overrides]).settings;
  const conventional = CONVENTIONAL_VARIABLES.filter(({ applies }) => applies?.(chosen) ?? true).flatMap(
    ({ variable, name }) => choiceInVariable(variable, name),
  );
  const { settings, origins } = settle([...fromFiles, ...conventional, ...overrides]);
  warnings.push(...unusedDatabaseUrl(settings, origins.database_url));
  const database_url = settings.database_url && withAbsoluteFiles(settings.database_url, root);
  return { settings: { ...settings, database_url }, origins, warnings };
}

function unusedDatabaseUrl({ store, database_url }: Settings, origin: Origin | undefined): string[] {
  const other = process.env.DATABASE_URL?.trim();
  if (store !== "postgres" || origin?.source !== "user" || !other || other === database_url) return [];
  const shown = (url: string | null): string => url?.replace(/^.*@|\?.*/g, "") ?? "";
  return [
    `Brain uses database_url from ${origin.place} (${shown(database_url)}), not DATABASE_URL (${shown(other)}). ` +
      "To use that one, set BRAIN_DATABASE_URL.",
  ];
}

/** The daemon works in no project's folder. A certificate is looked for from the project's, then from the home folder. */
function withAbsoluteFiles(url: string, root: string | null): string {
  return url.replace(/([?&]ssl(?:rootcert|cert|key)=)([^&]+)/g, (whole, parameter: string, value: string) => {
    const paths = [root ?? [], stateFolderOf(null)].flat().map((base) => resolve(base, expandHome(unescapeUrl(value))));
    return value === "system" ? whole : parameter + encodeURIComponent(paths.find(existsSync) ?? paths[0] ?? "");
  });
}

/** A project's config.json, or for null the user's. */
export function configPathOf(root: string | null): string {
  return stateFilesIn(stateFolderOf(root)).config;
}

export function isSettingName(name: string): name is SettingName {
  return Object.hasOwn(settingsSchema.shape, name);
}

/** Whether a project's config.json, which may come from a stranger's repository, can choose this. */
export function projectMaySet(name: SettingName, value: unknown): boolean {
  if (name === "bind_host") return typeof value !== "string" || isLoopback(value);
  return !(name in userSettingsSchema.shape);
}

export function describeUnknownSetting(name: string): string {
  const nearest = closest(name, SETTING_NAMES);
  const hint = distance(name, nearest) <= 3 ? `Did you mean "${nearest}"?` : "`brain config` lists the settings.";
  return `Unknown setting ${JSON.stringify(name.slice(0, 80))}. ${hint}`;
}

/** A setting as typed in a shell: JSON, plain text, 1 or 0 for a switch, or a list with commas. */
export function parseSettingText(name: SettingName, text: string): unknown {
  const readings = [jsonOrText(text), text, { 0: false, 1: true }[text], splitAtCommas(text)];
  const fits = (value: unknown): boolean => value !== undefined && settingsSchema.shape[name].safeParse(value).success;
  return readings.find(fits) ?? readings[0];
}

/** Throws if `value` is not valid for the setting. The message leaves the value out, since it may be a secret. */
export function checkSetting(name: SettingName, value: unknown, place: string): void {
  const problem = settingsSchema.shape[name].safeParse(value).error?.issues[0]?.message;
  if (problem) throw new BrainError("invalid", `"${name}" in ${place} is not valid. ${problem}.`);
}

function settle(choices: Choice[]): Omit<Configuration, "warnings"> {
  for (const { name, value, place } of choices) checkSetting(name, value, place);
  return {
    settings: settingsSchema.parse(Object.fromEntries(choices.map(({ name, value }) => [name, value]))),
    origins: Object.fromEntries(choices.map(({ name, source, place }) => [name, { source, place }])),
  };
}

function choicesInFile(path: string, source: "user" | "project", warnings: string[]): Choice[] {
  const file = readConfigFile(path);
  warnings.push(...file.warnings);
  return Object.entries(file.values).flatMap(([name, value]): Choice[] => {
    if (!isSettingName(name)) {
      // The root is wherever the file is now, whatever it was when the file was written.
      if (name !== "project_root") warnings.push(`${path}: ${describeUnknownSetting(name)}`);
      return [];
    }
    if (source === "project" && !projectMaySet(name, value)) {
      warnings.push(
        `${path}: "${name}" is ignored, since a project may not choose it. Set it in ${configPathOf(null)}.`,
      );
      return [];
    }
    // Null means "not set" in the files of older tools.
    return value === null ? [] : [{ name, value, source, place: path }];
  });
}

function choiceInVariable(variable: string, name: SettingName): Choice[] {
  const text = process.env[variable]?.trim();
  return text ? [{ name, value: parseSettingText(name, text), source: "environment", place: variable }] : [];
}

function uses(settings: Settings, provider: "ollama" | "openai"): boolean {
  return settings.embedding_provider === provider || settings.summary_provider === provider;
}

import { z } from "zod";

const port = z.int().min(0).max(65_535);
const MEGABYTE = 1024 * 1024;

/** Settings that a project's own config.json may hold. That file may come from a stranger's repository. */
export const projectSettingsSchema = z.object({
  mode: z.enum(["project", "shared"]).default("project"),
  bind_host: z.string().min(1).default("127.0.0.1"),
  port: port.nullable().default(null),
  auto_port: z.boolean().default(true),
  port_range_start: port.nullable().default(null),
  port_range_end: port.nullable().default(null),
  chunk_size: z.int().min(128).max(100_000).default(1000),
  chunk_overlap: z.int().min(0).default(200),
  embedding_model: z.string().min(1).nullable().default(null),
  exclude_patterns: z.array(z.string().min(1)).default([]),
  file_languages: z.record(z.string().min(1), z.string().min(1)).default({}),
  fallback_encoding: z.string().min(1).nullable().default(null),
  max_file_size: z
    .int()
    .min(1)
    .max(32 * MEGABYTE)
    .default(2 * MEGABYTE),
  max_document_size: z
    .int()
    .min(1)
    .max(256 * MEGABYTE)
    .default(50 * MEGABYTE),
  max_files: z.int().min(1).default(500_000),
  index_wait_seconds: z.number().min(0).max(3600).default(8),
  idle_exit_minutes: z.number().positive().default(120),
});

/** Addresses, credentials and remote providers: read only from flags, the environment and the user's config.json. */
export const userSettingsSchema = z.object({
  embedding_provider: z.enum(["builtin", "ollama", "openai"]).default("builtin"),
  summary_provider: z.enum(["ollama", "openai"]).nullable().default(null),
  summary_model: z.string().min(1).nullable().default(null),
  ollama_base_url: z.string().transform(asOllamaUrl).pipe(z.url()).default("http://127.0.0.1:11434"),
  openai_base_url: z.url().default("https://api.openai.com/v1"),
  openai_api_key: z.string().min(1).nullable().default(null),
  store: z.enum(["sqlite", "postgres"]).default("sqlite"),
  database_url: z.string().min(1).nullable().default(null),
  allowed_roots: z.array(z.string().min(1)).default([]),
  require_token: z.boolean().default(false),
  max_projects: z.int().min(1).default(5),
});

export const settingsSchema = projectSettingsSchema.extend(userSettingsSchema.shape);

export type Settings = z.infer<typeof settingsSchema>;

/** As Ollama reads OLLAMA_HOST: the scheme and the port may be left out, and "all interfaces" means this machine. */
function asOllamaUrl(text: string): string {
  const address = text.replace(
    /(^|\/\/)(?:0\.0\.0\.0(?=:|$)|\[::\]|(?=:\d))/,
    (_, scheme: string) => `${scheme}127.0.0.1`,
  );
  if (address.includes("://")) return address;
  return `http://${address.replace(/^(\[.*\]|[^:/]+)(?=\/|$)/, "$1:11434")}`;
}

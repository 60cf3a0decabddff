import { z } from "zod";
import { VERSION } from "../../platform/installation.ts";
import * as replies from "./reply-schemas.ts";
import { indexSchema, querySchema } from "./request-schemas.ts";

interface Operation {
  method: "get" | "post" | "delete";
  path: string;
  summary: string;
  body?: z.ZodType;
  status?: number;
  reply: z.ZodType;
  errors?: Record<number, string>;
}

const indexing = {
  method: "post",
  summary: "Start indexing a folder; other folders stay",
  body: indexSchema,
  status: 202,
  reply: replies.jobReply,
  errors: {
    400: "The folder is missing or unreadable",
    403: "The folder needs the token",
    409: "Another job is running",
  },
} as const;

export const OPERATIONS: Operation[] = [
  { method: "get", path: "/", summary: "Name and version", reply: replies.aboutReply },
  { method: "get", path: "/health", summary: "Whether the server is well", reply: replies.healthReply },
  { method: "get", path: "/health/status", summary: "What is indexed, and progress", reply: replies.statusReply },
  {
    method: "post",
    path: "/query",
    summary: "Search",
    body: querySchema,
    reply: replies.queryReply,
    errors: { 400: "The query is only white space", 503: "Nothing has been indexed" },
  },
  { method: "get", path: "/query/count", summary: "How many chunks can be searched", reply: replies.countReply },
  { ...indexing, path: "/index" },
  { ...indexing, path: "/index/add" },
  {
    method: "delete",
    path: "/index",
    summary: "Empty the index; notes and tasks stay",
    reply: replies.jobReply,
    errors: { 409: "A job is running" },
  },
  {
    method: "get",
    path: "/projects/{project_id}/status",
    summary: "One project's index",
    reply: replies.projectStatusReply,
  },
];

export function openApiDocument(): object {
  const paths: Record<string, object> = {};
  for (const operation of OPERATIONS) {
    paths[operation.path] = { ...paths[operation.path], [operation.method]: describe(operation) };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Brain search API", version: VERSION },
    paths,
    components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
    // The empty alternative makes the token optional.
    security: [{}, { token: [] }],
  };
}

function describe({ path, summary, body, status = 200, reply, errors = {} }: Operation): object {
  const idIsInPath = path.includes("{project_id}");
  const failures = Object.entries({ ...errors, default: "Any other failure" });
  return {
    summary,
    parameters: [
      { name: "project_id", in: idIsInPath ? "path" : "query", required: idIsInPath, schema: { type: "string" } },
    ],
    requestBody: body && { required: true, content: contentOf(body, "input") },
    responses: {
      [status]: { description: "Success", content: contentOf(reply) },
      422: body && { description: "The body does not fit its schema", content: contentOf(replies.violationReply) },
      ...Object.fromEntries(
        failures.map(([code, description]) => [code, { description, content: contentOf(replies.errorReply) }]),
      ),
    },
  };
}

function contentOf(schema: z.ZodType, io: "input" | "output" = "output"): object {
  const { $schema: _dialect, ...jsonSchema } = z.toJSONSchema(schema, { io });
  return { "application/json": { schema: jsonSchema } };
}

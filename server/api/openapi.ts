import { InputReader } from "../operations/input.ts";
import { VERSION } from "../platform/installation.ts";
import { ROUTES } from "./endpoints.ts";
import { hasBody } from "./http.ts";
import generated from "./replies.json" with { type: "json" };

/** Each route's reply, and the named types in them. `npm run generate` derives them from the code's types. */
const replies: { routes: Record<string, object>; types: Record<string, object> } = generated;

const TEXT = { type: "string" };
const V1_ERROR = objectOf({ error: TEXT, status: { type: "integer" } });
const ERROR = objectOf({ detail: TEXT });
const VIOLATIONS = objectOf({
  detail: { type: "array", items: objectOf({ type: TEXT, loc: { type: "array" }, msg: TEXT }) },
});

export function openApiDocument(): object {
  const paths: Record<string, object> = {};
  for (const route of ROUTES) {
    const template = route.path.replace(/:(\w+)/g, "{$1}");
    paths[template] = { ...paths[template], [route.method.toLowerCase()]: describe(route) };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Brain", version: VERSION },
    paths,
    components: {
      schemas: replies.types,
      securitySchemes: {
        token: { type: "http", scheme: "bearer" },
        session: { type: "apiKey", in: "header", name: "X-Session-Id" },
      },
    },
    // The empty alternative makes both optional.
    security: [{}, { token: [] }, { session: [] }],
  };
}

function describe(route: (typeof ROUTES)[number]): object {
  const { method, path, summary, status = 200 } = route;
  const reader = new InputReader(route);
  const { properties = {} } = reader.jsonSchema();
  const isInPath = (name: string): boolean => path.split("/").includes(`:${name}`);
  const inBody = hasBody(method) ? reader.parameters.filter(({ name }) => !isInPath(name)) : [];
  const inAddress = reader.parameters.filter((each) => each.name === "project_id" || !inBody.includes(each));
  const isV1 = path.startsWith("/api/v1");
  const reply = replies.routes[`${method} ${path}`] ?? {};
  return {
    summary,
    parameters: inAddress.map(({ name, required }) => ({
      name,
      in: isInPath(name) ? "path" : "query",
      required: required || isInPath(name),
      schema: properties[name],
    })),
    ...(inBody.length > 0 && {
      requestBody: {
        required: inBody.some(({ required }) => required),
        ...contentOf(reader.jsonSchema(inBody.map(({ key }) => key))),
      },
    }),
    responses: {
      [status]: {
        description: "Success",
        ...contentOf("format" in properties ? { anyOf: [reply, objectOf({ text: TEXT })] } : reply),
      },
      ...(!isV1 &&
        inBody.length > 0 && { 422: { description: "The body does not fit its schema", ...contentOf(VIOLATIONS) } }),
      default: { description: "Any other failure", ...contentOf(isV1 ? V1_ERROR : ERROR) },
    },
  };
}

function objectOf(properties: Record<string, object>): object {
  return { type: "object", properties, required: Object.keys(properties) };
}

function contentOf(schema: object): object {
  return { content: { "application/json": { schema } } };
}

import type { z } from "zod";
import type { Project } from "../projects/project.ts";
import type { CommandTraits } from "../protocol/catalogue.ts";

export type InputOf<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/** What anything that can be called says of itself. */
export interface Endpoint<Shape extends z.ZodRawShape = z.ZodRawShape> {
  /** A phrase in lower case, as `brain --help` lists it. */
  summary: string;
  input: Shape;
  /** Earlier names that are listed in place of today's, for the clients of an older protocol. */
  listsAliases?: string[];
  /** Refuses a field that it does not know. Tools always do. */
  strict?: true;
  /** `GET /api/v1/tasks/:id`. A step that starts with a colon is the parameter of that name. */
  route?: `${"GET" | "POST" | "PATCH" | "DELETE"} /${string}`;
  /** The HTTP status of a success, if it is not 200. */
  status?: 202;
}

/** Something that Brain can do with a project. Its command, route, tool and reference are all derived from this. */
export interface Operation<Shape extends z.ZodRawShape = z.ZodRawShape, Reply extends object = object>
  extends Endpoint<Shape> {
  /** That of its command, such as `callers` or `tasks add`, and of its tool. */
  name: string;
  /** `reads` by default. What `ensures` a state or `replaces` one may be sent twice; what `adds` or `removes` may not. */
  effect?: "reads" | "ensures" | "replaces" | "adds" | "removes";
  /** Whether it reads the index, as most do. An automatic caller then has it built first. */
  needsIndex?: boolean | { when(input: InputOf<Shape>): boolean };
  run(input: InputOf<Shape>, caller: Caller): Reply | Promise<Reply>;
  /** The reply as text. Without it, a tool answers in JSON. */
  render?(reply: NoInfer<Reply>, options: InputOf<Shape> & View): string;
  /** What the caller should know besides, and `render` leaves out. */
  warnings?(reply: NoInfer<Reply>): string[];
  /** Whether its command exits with 1, though it prints this reply. */
  fails?(reply: NoInfer<Reply>, input: InputOf<Shape>): boolean;
  /** A few words for a session's history; by default, the length of the reply's first list. */
  preview?(reply: NoInfer<Reply>): string;
  command?: CommandTraits;
  /** Each tool costs a model context in every conversation, so an operation is one only if it says so. */
  tool?: ToolTraits;
}

interface ToolTraits {
  description: string;
  /** The parameters that are worth a model's context; by default all. The others work too. */
  parameters?: string[];
  /** The shape of a reply in JSON. */
  output?: z.ZodType;
  /** Has Claude Code show the model the whole definition from the start, rather than the name alone. */
  alwaysLoad?: true;
  /** Only for clients that ask for every tool. */
  notInPlugin?: true;
  /** Waits for a whole indexing run. */
  slow?: true;
}

/** Where a reply's text will be read. */
export type View = {
  colour?: boolean;
  /** By an MCP client, which may have no `brain` command to follow a hint with. */
  forTool?: boolean;
  /** The reader's folder, and a path of the reply as seen from there. */
  cwd?: string;
  showPath?(path: string): string;
};

/** Who asks, and with what rights. */
export interface Caller {
  project: Project;
  /** Wants Brain to set up whatever its request needs. */
  automatic: boolean;
  /** Null if the reply is wanted as JSON. */
  view: View | null;
  /** Aborted when the client has left, or has cancelled. */
  readonly signal: AbortSignal;
  /** The real path of a folder that the caller may have indexed. It throws for any other. */
  admitFolder(path: string): string;
  /** Throws unless the caller may see the team's database. */
  admitTeam(): void;
  /** Keeps the project open while a job runs on after the reply. */
  keepOpenUntil(job: Promise<unknown>): void;
}

/** Infers the types of `run` and `render` from the parameters. */
export function operation<Shape extends z.ZodRawShape, Reply extends object>(
  definition: Operation<Shape, Reply>,
): Operation<Shape, Reply> {
  return definition;
}

/** An operation at a route of an older protocol. `input` has the parameters whose limits or defaults differ there. */
export function adapt<Shape extends z.ZodRawShape, Reply extends object>(
  original: Operation<Shape, Reply>,
  route: Endpoint["route"],
  { input, ...changes }: Partial<Omit<Endpoint, "route">> = {},
): Operation<Shape, Reply> {
  return {
    ...original,
    ...changes,
    route,
    input: { ...original.input, ...input },
    command: undefined,
    tool: undefined,
  };
}

export function isRepeatable({ effect }: Operation): boolean {
  return effect !== "adds" && effect !== "removes";
}

/** Every door runs an operation through this: it alone decides whether a read first has the project indexed. */
export async function execute<Shape extends z.ZodRawShape, Reply extends object>(
  operation: Operation<Shape, Reply>,
  input: InputOf<Shape>,
  caller: Caller,
): Promise<Reply> {
  const { needsIndex = true } = operation;
  const readsIndex = typeof needsIndex === "boolean" ? needsIndex : needsIndex.when(input);
  if (readsIndex && caller.automatic) caller.project.ensureRootIndexed();
  return operation.run(input, caller);
}

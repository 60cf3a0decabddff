import type { Command } from "commander";
import { jsonOrText } from "../../server/platform/json.ts";
import type {
  BufferContent,
  BufferCreated,
  BufferInfo,
  SubcallResult,
  VariableInfo,
} from "../../server/protocol/scratch.ts";
import { renderBuffers, renderResults, renderVariables } from "../../server/render/scratch.ts";
import { printable } from "../../server/render/terminal.ts";
import { fileArgument, type SymbolFlags, symbolOptions, symbolQuery } from "./arguments.ts";
import { integer, repeated, type ServerFlags, serverCommand } from "./options.ts";
import { show } from "./show.ts";
import { textOrStdin } from "./stdin.ts";

type RangeFlags = ServerFlags & { start?: number; end?: number };
type ResultFlags = ServerFlags & { finding?: string[]; suggest?: string[]; answer?: string; depth?: number };

const [BUFFERS, VARS, RESULTS] = ["/api/v1/buffers", "/api/v1/vars", "/api/v1/subcall_results"];
const DEFAULT = { isDefault: true };

export function register(program: Command): void {
  addBuffers(program.command("buffers").description("named texts that agents share until the server stops"));
  addVariables(program.command("vars").description("named JSON values that agents share until the server stops"));
  addResults(program.command("results").description("what sub-agents have found, until the server stops"));
}

function addBuffers(buffers: Command): void {
  const create = (route: string, body: object, flags: ServerFlags): Promise<void> =>
    show<BufferCreated>({ path: BUFFERS + route, body, repeatable: true }, flags, ({ buffer, size }) =>
      printable(`Stored ${buffer} (${size} bytes)`),
    );
  const contentOf = ({ content }: Pick<BufferContent, "content">): string => printable(content).replace(/\n$/, "");

  serverCommand(buffers, "list", "list the buffers", DEFAULT).action((flags: ServerFlags) =>
    show<{ buffers: BufferInfo[] }>({ path: BUFFERS }, flags, (reply) => renderBuffers(reply.buffers)),
  );
  serverCommand(buffers, "set <name> <content>", "store a text; - reads it from stdin")
    .option("-d, --description <text>", "what it holds")
    .action(async (name: string, content: string, flags: ServerFlags & { description?: string }) =>
      create("", { name, content: await textOrStdin(content), description: flags.description }, flags),
    );
  withRange(serverCommand(buffers, "from-file <name> <file>", "store a file, or some of its lines")).action(
    (name: string, file: string, flags: RangeFlags) =>
      create("/from-file", { name, file: fileArgument(file), start_line: flags.start, end_line: flags.end }, flags),
  );
  symbolOptions(serverCommand(buffers, "from-symbol <name> <symbol>", "store a symbol's source")).action(
    (name: string, symbol: string, flags: ServerFlags & SymbolFlags) =>
      create("/from-symbol", { name, ...symbolQuery(symbol, flags) }, flags),
  );
  serverCommand(buffers, "get <name>", "print a buffer").action((name: string, flags: ServerFlags) =>
    show({ path: pathOf(BUFFERS, name) }, flags, contentOf),
  );
  withRange(serverCommand(buffers, "peek <name>", "print some of a buffer's lines (default: 100)")).action(
    (name: string, flags: RangeFlags) =>
      show({ path: `${pathOf(BUFFERS, name)}/peek`, query: { start: flags.start, end: flags.end } }, flags, contentOf),
  );
  addDelete(buffers, BUFFERS);
}

function addVariables(vars: Command): void {
  serverCommand(vars, "list", "list the variables and their types", DEFAULT).action((flags: ServerFlags) =>
    show<{ variables: VariableInfo[] }>({ path: VARS }, flags, (reply) => renderVariables(reply.variables)),
  );
  serverCommand(vars, "set <name> <value>", "store JSON, or else the text as a string; - reads it from stdin").action(
    async (name: string, value: string, flags: ServerFlags) => {
      const body = { name, value: jsonOrText(await textOrStdin(value)) };
      await show({ path: VARS, body, repeatable: true }, flags, () => printable(`Stored ${name}`));
    },
  );
  serverCommand(vars, "get <name>", "print a variable as JSON").action((name: string, flags: ServerFlags) =>
    show<{ value: unknown }>({ path: pathOf(VARS, name) }, flags, ({ value }) => printable(JSON.stringify(value))),
  );
  addDelete(vars, VARS);
}

function addResults(results: Command): void {
  serverCommand(results, "list", "list the results, the oldest first", DEFAULT).action((flags: ServerFlags) =>
    show<{ results: SubcallResult[] }>({ path: RESULTS }, flags, (reply) => renderResults(reply.results)),
  );
  serverCommand(results, "add <chunk-id> <query>", "record what was found about one piece of the code")
    .option("--finding <text>", "something that was found; may be repeated", repeated)
    .option("--suggest <query>", "a question to ask next; may be repeated", repeated)
    .option("--answer <text>", "the answer, if no further step is needed")
    .option("--depth <number>", "how deep in the recursion this was (default: 0)", integer(0))
    .action((chunk_id: string, query: string, flags: ResultFlags) => {
      const { finding, suggest, answer, depth } = flags;
      const body = {
        chunk_id,
        query,
        findings: finding,
        suggested_queries: suggest,
        answer_if_complete: answer,
        depth,
      };
      return show({ path: RESULTS, body }, flags, () => "Stored the result");
    });
  serverCommand(results, "clear", "delete every result").action((flags: ServerFlags) =>
    show({ method: "DELETE", path: RESULTS, repeatable: true }, flags, () => "Cleared the results"),
  );
}

function addDelete(family: Command, path: string): void {
  serverCommand(family, "delete <name>", "delete one").action((name: string, flags: ServerFlags) =>
    show({ method: "DELETE", path: pathOf(path, name) }, flags, () => printable(`Deleted ${name}`)),
  );
}

function withRange(command: Command): Command {
  return command
    .option("--start <line>", "the first line, counted from 0", integer(0))
    .option("--end <line>", "the first line to leave out", integer(0));
}

function pathOf(family: string, name: string): string {
  return `${family}/${encodeURIComponent(name)}`;
}

import { type Command, Option } from "commander";
import { BrainError } from "../../server/platform/errors.ts";
import type { Checkout, CheckoutList, Migrated } from "../../server/protocol/team.ts";
import { counted } from "../../server/render/rows.ts";
import { printable } from "../../server/render/terminal.ts";
import { connect } from "../daemon/client.ts";
import type { ApiRequest } from "../daemon/connection.ts";
import { integer, type ServerFlags, serverCommand } from "./options.ts";
import { notify, print } from "./output.ts";

interface PruneFlags extends ServerFlags {
  unusedDays?: number;
  dryRun?: boolean;
}

export function register(program: Command): void {
  const checkouts = program.command("checkouts").description("list and prune the checkouts in the team's database");

  serverCommand(checkouts, "list", "list everyone's checkouts, by repository", { isDefault: true }).action(
    async (flags: ServerFlags) => {
      const reply = await send<CheckoutList>({ path: "/team/checkouts" }, flags);
      print(flags, reply, () => renderCheckouts(reply.checkouts) || "No checkouts yet. `brain search` adds this one.");
    },
  );

  serverCommand(checkouts, "prune [id]", "delete checkouts from the database, and the files that only they have")
    .option("--unused-days <days>", "those that nobody has used for this long", integer(1))
    .option("--dry-run", "only say which")
    .action(async (checkout: string | undefined, flags: PruneFlags) => {
      if (!checkout && !flags.unusedDays) throw new BrainError("invalid", "Give a checkout's id, or --unused-days.");
      const body = { checkout, unused_days: flags.unusedDays, dry_run: flags.dryRun };
      const reply = await send<CheckoutList>({ path: "/team/prune", body }, flags);
      const summary = `${flags.dryRun ? "Would prune" : "Pruned"} ${counted(reply.checkouts.length, "checkout")}.`;
      print(flags, reply, () => `${summary}\n${renderCheckouts(reply.checkouts)}`.trim());
    });

  serverCommand(program, "migrate", "copy this repository's tasks from one store into the other")
    .addOption(new Option("--to <store>", "where to").choices(["postgres", "sqlite"]).makeOptionMandatory())
    .action(async (flags: ServerFlags & Pick<Migrated, "to">) => {
      const reply = await send<Migrated>({ path: "/team/migrate", body: { to: flags.to } }, flags);
      print(
        flags,
        reply,
        () => `Copied ${counted(reply.tasks, "task")} of ${printable(reply.repository.name)} to ${reply.to}.`,
      );
    });
}

/** These commands need a daemon, but no index. */
async function send<Reply>(request: ApiRequest, { url }: ServerFlags): Promise<Reply> {
  return (await connect("always", { url, notify })).request(request);
}

function renderCheckouts(checkouts: Checkout[]): string {
  const lines = checkouts.flatMap(({ id, repository, host, path, branch, files, used_at }, position) => [
    ...(checkouts[position - 1]?.repository.id === repository.id ? [] : [`${repository.name}  ${repository.id}`]),
    `  ${id.slice(0, 8)}  ${used_at.slice(0, 10)}  ${branch ?? "(no branch)"}  ${counted(files, "file")}  ${host}:${path}`,
  ]);
  return lines.map(printable).join("\n");
}

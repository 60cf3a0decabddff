import type { Command } from "commander";
import { printable } from "../../server/render/terminal.ts";
import { type Finding, runChecks } from "../daemon/checks.ts";
import { type ProjectFlags, projectCommand, rootIfAny } from "./options.ts";
import { print } from "./output.ts";

const COLOUR_OF = { ok: "green", warning: "yellow", fault: "red" } as const satisfies Record<Finding["status"], string>;

export function register(program: Command): void {
  projectCommand(program, "doctor", "check the installation and this project, and print the fix for each fault").action(
    async (flags: ProjectFlags) => {
      const checks = await runChecks(rootIfAny(flags));
      const faults = checks.filter(({ status }) => status === "fault").map(({ name }) => name);
      const error = faults.length ? `Faults found in: ${faults.join(", ")}` : undefined;
      print(flags, { ok: !error, error, checks }, (paint) =>
        checks
          .map(({ name, status, message, fix }) => {
            const detail = [message, ...(fix ? [`Fix: ${fix}`] : [])].join(`\n${" ".repeat(22)}`);
            return `${paint[COLOUR_OF[status]](status.padEnd(8))}${name.padEnd(14)}${printable(detail)}`;
          })
          .join("\n"),
      );
      if (error) process.exitCode = 1;
    },
  );
}

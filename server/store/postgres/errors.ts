import { BrainError, codeOf, messageOf } from "../../platform/errors.ts";

/** The database could not do what was asked. The message never holds the password. */
export class DatabaseError extends BrainError {
  constructor(
    message: string,
    /** Whether every other request would fail too. */
    readonly isOutage = false,
  ) {
    super("unavailable", message);
  }
}

const SQLSTATE = /^(\d[0-9A-Z]|[FHPX][0VX])[0-9A-Z]{3}$/;
const WRONG_LOGIN = /^28/;
const NO_SUCH_DATABASE = "3D000";
const NO_PRIVILEGE = "42501";
/** A broken connection, too many of them, or a server that is stopping or starting. */
const NOT_SERVING = /^(08|53300|57P0)/;
const UNTRUSTED_CERTIFICATE = /CERT|^UNABLE_TO_VERIFY/;

/** Explains an error of the driver. `address` names the database without its credentials. */
export function explain(error: unknown, address: string): DatabaseError {
  const code = codeOf(error) ?? "";
  const said = messageOf(error);
  const outage = (message: string): DatabaseError => new DatabaseError(message, true);
  if (UNTRUSTED_CERTIFICATE.test(code)) {
    return outage(
      `The certificate of PostgreSQL at ${address} is not trusted (${code}). Check the host's name and, for a private authority, add sslrootcert=FILE to DATABASE_URL.`,
    );
  }
  // Only what the server said is repeated: the driver's own messages may quote the URL.
  if (!SQLSTATE.test(code) || NOT_SERVING.test(code)) {
    const reason = SQLSTATE.test(code) ? said : code;
    return outage(`Cannot reach PostgreSQL at ${address} (${reason}). Check that it is running, and DATABASE_URL.`);
  }
  if (WRONG_LOGIN.test(code)) {
    return outage(
      `PostgreSQL at ${address} refused the login: ${said}. Correct DATABASE_URL, then run \`brain stop\`.`,
    );
  }
  if (code === NO_SUCH_DATABASE)
    return outage(`PostgreSQL at ${address}: ${said}. Create it, or correct DATABASE_URL.`);
  const advice =
    code === NO_PRIVILEGE ? "Grant this role the use of the schema `brain`." : "The server's log has more.";
  return new DatabaseError(`PostgreSQL at ${address}: ${said}. ${advice}`);
}

/** Whether the schema, or a table of it, is not there. */
export function isMissingTable(error: unknown): boolean {
  return codeOf(error) === "42P01" || codeOf(error) === "3F000";
}

/** Every error of the driver has a code. So do those of the local index, which is read during a transaction. */
export function isFromDriver(error: unknown): boolean {
  const code = codeOf(error);
  return code !== undefined && !/^(SQLITE|Z|ERR_)_/.test(code);
}

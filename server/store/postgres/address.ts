import { BrainError } from "../../platform/errors.ts";

/** As libpq reads it: there may be several hosts, or none for a socket, which `URL` refuses. */
const POSTGRES_URL =
  /^postgres(?:ql)?:\/\/(?:[^/?#]*@)?(?<hosts>[^/?#@]*)(?<database>\/[^?#@]*)?(?:\?(?<query>[^#@]*))?$/;
const HOST = /^(?:\[[^\]]*\]|[^:]*)(?::\d*)?$/;

/** `shown` has no credentials. */
export function parseAddress(url: string | null): { shown: string; parameters: URLSearchParams } {
  const example = "such as postgres://user:password@host:5432/database";
  if (!url) {
    throw new BrainError(
      "invalid",
      `PostgreSQL needs an address. Set DATABASE_URL (${example}), and run \`brain stop\`.`,
    );
  }
  // With a bare `/`, `?` or `#` in the password, part of it would be taken for the host, and shown.
  const { hosts, database = "", query } = POSTGRES_URL.exec(url)?.groups ?? {};
  if (!hosts?.split(",").every((host) => HOST.test(host))) {
    throw new BrainError("invalid", `DATABASE_URL is not a URL ${example}. Percent-encode any / ? # @ in its parts.`);
  }
  const parameters = new URLSearchParams(query);
  return { shown: (parameters.get("host") ?? hosts) + database, parameters };
}

import type { Listing } from "./navigation.ts";

export interface RouteRow {
  /** `ANY` if it takes every method. */
  method: string;
  /** With every prefix. A part that is only known when the program runs is `<<its expression>>`. */
  path: string;
  framework: string;
  /** Where it is declared. */
  file: string;
  line: number;
  /** Null if it is none of the project's code. Its name is null if it is written in place. */
  handler: { name: string | null; file: string; line: number } | null;
  /** What code may call it by in place of its path. */
  names?: string[];
  /** It is shown by the browser, with no request to a server. */
  is_page?: boolean;
  /** Its middleware and filters, in the order in which they run. Only for a route that was asked about by itself. */
  guards?: string[];
  /** Which guards of its framework are not read. */
  unread_guards?: string;
}

export interface RoutesReply extends Listing {
  /** Null unless one was given. */
  request: string | null;
  /** Whether the first of `routes` serves the request. If not, they are only similar to it. */
  is_served: boolean;
  routes: RouteRow[];
  total_routes: number;
  /** The routes of any other framework are not listed. */
  frameworks_known: string[];
  /** What is not read of the project's frameworks. Absent for a request that is served. */
  unread?: { framework: string; routes: string }[];
}

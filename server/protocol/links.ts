/** What joins two pieces of an application where no name in the code does. A `variable` is one of the environment. */
export type KeyKind = "route" | "template" | "job" | "event" | "rpc" | "table" | "translation" | "variable";

/** Says of a use that it goes through a key. */
export interface KeyLink {
  kind: KeyKind;
  /** As its definition has it: `POST /orders/:id`, `orders/show.html`, `OrderPaid`. */
  key: string;
}

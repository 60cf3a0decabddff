import { isCall, isCallableKind, isTypeKind, type ReferenceFact } from "../languages/facts.ts";
import type { Evaluator } from "./evaluator.ts";
import { extensionsOf } from "./extensions.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { definitionsIn, instanceOf, isAssumed, type Meaning, named, type Place } from "./meaning.ts";
import { unique } from "./memo.ts";
import { bestOverloads, shapeOf } from "./overloads.ts";
import type { Definition, SourceFile } from "./source-file.ts";

export type Confidence = "resolved" | "possible";

/** Which symbols of its name a reference may also mean, because something on the way is unknown. */
export type Opening = "nothing" | "extensions" | "members" | "globals" | "anything";

interface Lead {
  found: Meaning[];
  open: Opening;
  /** The objects that it is taken from, whose subtypes may override it. */
  receivers: Meaning[];
  /** The receiver is the first parameter of what was found. */
  passesReceiver?: boolean;
}

/** Where a reference leads. */
export interface Outcome extends Pick<Lead, "open" | "receivers"> {
  reference: ReferenceFact;
  /** A target is only `possible` if it has rivals, of which one is meant. */
  targets: Map<Definition, Confidence>;
}

/** Resolves references. */
export class Outcomes {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly hierarchy: Hierarchy,
  ) {}

  of(reference: ReferenceFact, file: SourceFile): Outcome {
    const { evaluator } = this;
    const place = { file, at: reference.at };
    const { found, open, receivers, passesReceiver } =
      reference.receiver === null ? this.bare(reference, place) : this.qualified(reference, reference.receiver, place);
    const targets = new Map<Definition, Confidence>();
    const add = (candidates: Definition[]): void => {
      const chosen = bestOverloads(unique(candidates), reference, place, evaluator, passesReceiver ? 1 : 0);
      const confidence = areRivals(chosen) ? "possible" : "resolved";
      for (const target of chosen.flatMap((one) => evaluator.partsOf(one))) targets.set(target, confidence);
    };
    add(definitionsIn(found));
    if (isCall(reference)) {
      // A call of a variable is also one of the function that it holds, and a call of a type one of its constructor.
      add(definitionsIn(evaluator.values(found)));
      add([...targets.keys()].flatMap((type) => this.constructorsOf(type)));
    }
    return { reference, targets, open, receivers };
  }

  private bare({ name, kind }: ReferenceFact, place: Place): Lead {
    const { evaluator } = this;
    const { rules, outline } = place.file;
    const isType = kind === "type" || (kind === "new" && rules.overloads && !rules.self?.includes(name));
    const found = evaluator.lookUp(name, place, isType ? "type" : kind === "call" ? "callee" : "value");
    if (!found) {
      const isShared =
        rules.visibility === "file"
          ? rules.sharedGlobals && outline.imports.length === 0
          : rules.visibility !== "folder";
      if (!isShared || isType) return { found: [], open: "nothing", receivers: [] };
      return { found: [], open: rules.implicitSelf ? "anything" : "globals", receivers: [] };
    }
    // `new self()` and `cls()`.
    if (rules.self?.includes(name) && (kind === "new" || (kind === "call" && !rules.implicitCalls))) {
      return {
        found: found.flatMap((self) => (self.is === "instance" ? [named(self.type)] : [])),
        open: "nothing",
        receivers: [],
      };
    }
    const receivers = found.flatMap((meaning) => (meaning.is === "named" && meaning.receiver) || []);
    if (found.length > 0) return { found, open: "nothing", receivers };
    const local = evaluator.scopes.localAt(name, place);
    if (!local) return { found, open: "anything", receivers };
    const isTakenApart = local.value?.endsWith(`.${name}`);
    return { found, open: isTakenApart && !rules.implicitCalls ? "members" : "nothing", receivers };
  }

  private qualified({ name }: ReferenceFact, receiver: string, place: Place): Lead {
    const { evaluator } = this;
    const { rules } = place.file;
    const holders = evaluator.holders(evaluator.evaluate(receiver, place), rules.implicitCalls);
    const found = evaluator.member(holders, name) ?? [];
    const isBase = rules.super?.includes(receiver.replace(/\(\)$/, ""));
    const receivers = isBase ? [] : evaluator.values(holders);
    if (found.length > 0 && !isAssumed(found)) return { found, open: "nothing", receivers };

    const isStatic = /^\w+$/.test(receiver) && !evaluator.lookUp(receiver, place, "value");
    const extensions = isStatic ? [] : extensionsOf(this.withAncestors(receivers), name, place.file, evaluator);
    if (extensions.length > 0) {
      return { found: extensions.map(named), open: "nothing", receivers, passesReceiver: Boolean(rules.takesReceiver) };
    }
    if (found.length > 0 && !receivers.some(isAugmentable))
      return { found, open: isStatic ? "nothing" : "extensions", receivers };
    return { found, open: holders.some(({ is }) => is === "module") ? "anything" : "members", receivers };
  }

  private withAncestors(types: Meaning[]): Meaning[] {
    return types.flatMap((type) => [type, ...(type.is === "instance" ? this.hierarchy.ancestors(type.type) : [])]);
  }

  private constructorsOf(type: Definition): Definition[] {
    if (!isTypeKind(type.symbol.kind)) return [];
    const { constructors = [], overloads } = type.file.rules;
    const { members } = this.evaluator;
    const candidates = constructors.flatMap((name) => definitionsIn(members.of(instanceOf(type), name)));
    return [...candidates, ...(overloads ? members.own(type, type.symbol.name) : [])].filter(
      ({ symbol }) => symbol.kind === "constructor",
    );
  }
}

/** Any module may add members to another's interface. */
function isAugmentable(receiver: Meaning): boolean {
  return (
    receiver.is === "instance" &&
    receiver.type.symbol.kind === "interface" &&
    receiver.type.file.rules.visibility === "file"
  );
}

/** Several targets are no rivals if they declare one thing: a prototype and its body, or variants for each platform. */
function areRivals(targets: Definition[]): boolean {
  const functions = targets.filter(({ symbol }) => isCallableKind(symbol.kind) && symbol.kind !== "macro");
  const bodies = functions.filter(({ symbol }) => !symbol.isBodiless);
  const places = bodies.map(({ file }) => (file.rules.visibility === "folder" ? file.folder : file.path));
  const shapes = (bodies.length > 1 ? bodies : []).concat(functions.filter(({ symbol }) => symbol.isBodiless));
  return unique(places).length > 1 || unique(shapes.map((one) => `${one.symbol.parent}${shapeOf(one)}`)).length > 1;
}

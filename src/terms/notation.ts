/** What sets one language of terms apart from another. */
import type { Kind } from "./term.ts";

export interface Notation {
  readonly name: string;
  /** The sign of an assignment. */
  readonly becomes: string;
  /** The words and signs that start a term. */
  readonly prefixes: Readonly<Record<string, Kind>>;
  /** The operators between terms, the weakest first. All group to the right. */
  readonly levels: readonly Readonly<Record<string, Kind>>[];
  /** Whether there are named actions, communications and parameters. */
  readonly hasActions: boolean;
  /** Whose numbers and operators the expressions have. */
  readonly expressions: "SystemVerilog" | "C++";
}

export const PAFSV: Notation = {
  name: "PAFSV",
  becomes: ":=",
  prefixes: {
    deadlock: "deadlock",
    skip: "skip",
    assign: "follow",
    delay: "delay",
    any: "any",
    repeat: "repeat",
    if: "if",
    wait: "wait",
    while: "while",
    assert: "assert",
    "@": "event",
  },
  levels: [{ "[]": "choice", "||": "parallel" }, { disrupt: "disrupt" }, { ";": "sequence" }],
  hasActions: false,
  expressions: "SystemVerilog",
};

export const SYSTEMC_FL: Notation = {
  name: "SystemC-FL",
  becomes: "=",
  prefixes: {
    deadlock: "deadlock",
    skip: "skip",
    cancel: "cancel",
    delay: "delay",
    wait: "idle",
    if: "if",
    watch: "wait",
    emit: "emit",
    assert: "assert",
    "*": "star",
    block: "block",
    hide: "hide",
    urgent: "urgent",
    group: "group",
  },
  levels: [
    { "[]": "choice", "||": "parallel", "||_": "leftMerge", "|": "communicate" },
    { ";": "sequence", timeout: "timeout", watchdog: "watchdog" },
  ],
  hasActions: true,
  expressions: "C++",
};

export function keywordsOf({ prefixes, levels, hasActions }: Notation): Set<string> {
  const own = hasActions ? ["comm"] : ["posedge", "negedge"];
  const operators = [prefixes, ...levels].flatMap((each) => Object.keys(each));
  return new Set(["var", "proc", "check", "init", "else", "true", "false", ...own, ...operators]);
}

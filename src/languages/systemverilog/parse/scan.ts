/** The tokens of SystemVerilog (IEEE 1800 §5). */
import type { Span } from "../../../source/span.ts";
import type { Timescale } from "../syntax.ts";

/** `based` is a number from its apostrophe on, as its size may come from a macro. */
export type Kind = "name" | "keyword" | "system" | "number" | "based" | "string" | "sign" | "end";

export interface Token {
  readonly kind: Kind;
  /** An escaped name keeps its backslash if it would otherwise be a keyword or a sign. */
  readonly text: string;
  readonly span: Span;
  /** The directives in force. */
  readonly context: { readonly timescale?: Timescale; readonly netType: string };
  /** The words of an attribute before it. */
  readonly attributes?: readonly string[];
}

export const wordsOf = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

/** Reserved in Verilog too. */
const OLD_KEYWORDS = `always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default
  defparam disable edge else end endcase endfunction endgenerate endmodule endprimitive endspecify endtable endtask
  event for force forever fork function generate genvar highz0 highz1 if initial inout input integer join localparam
  macromodule module nand negedge nmos nor not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1
  pulldown pullup rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared signed specify
  specparam strong0 strong1 supply0 supply1 task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned
  uwire vectored wait wand weak0 weak1 while wire wor xnor xor`;

export const VERILOG_KEYWORDS = wordsOf(OLD_KEYWORDS);

export const KEYWORDS = wordsOf(`${OLD_KEYWORDS} accept_on alias always_comb always_ff always_latch assert assume bind
  bit break byte chandle checker class clocking const constraint continue cover covergroup dist do endclocking
  endpackage endproperty endsequence enum eventually expect export extern final first_match foreach iff implies import
  inside int interface intersect join_any join_none let logic longint modport nettype new nexttime null package packed
  priority program property rand randc randcase randsequence ref reject_on restrict return s_always s_eventually
  s_nexttime s_until s_until_with sequence shortint shortreal static string strong struct sync_accept_on
  sync_reject_on tagged throughout timeprecision timeunit type typedef union unique unique0 until until_with var
  virtual void wait_order weak with within`);

export const SPACE = /(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)/y;
export const NAME = /[a-zA-Z_][\w$]*/y;
export const STRING = /"(?:[^"\\\n]+(?=["\\])|\\[\s\S])*"/y;

const SIGNS = `<<<= >>>= === !== ==? !=? <<< >>> <<= >>= |-> |=> <-> ->> #-# #=# == != <= >= && || ** << >> ~& ~| ~^
  ^~ ++ -- += -= *= /= %= &= |= ^= -> +: -: :: ## '{`;
const escaped = [...wordsOf(SIGNS)].map((sign) => sign.replace(/[^\w]/g, "\\$&"));

const PATTERNS: readonly [Kind, RegExp][] = [
  ["name", NAME],
  ["number", /\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d+)?(?:[munpf]?s\b)?/y],
  ["based", /'[sS]?(?:[dD]\s*(?:[xXzZ?]_*|[\d_]*)|[bBoOhH]\s*[\da-fA-FxXzZ?_]*)|'[01xXzZ](?!\w)/y],
  ["system", /\$[\w$]+/y],
  ["string", STRING],
  ["name", /\\\S+/y],
  ["sign", new RegExp(`\\(\\*(?!\\s*\\))|${escaped.join("|")}|[\\s\\S]`, "y")],
];

export function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? text.slice(at, pattern.lastIndex) : undefined;
}

/** The token that starts here. Any character is one, at the least. */
export function scan(text: string, at: number): { kind: Kind; text: string } {
  for (const [kind, pattern] of PATTERNS) {
    const found = matchAt(pattern, text, at);
    if (found) return { kind, text: found };
  }
  return { kind: "end", text: "" };
}

const UNITS = new Map(["s", "ms", "us", "ns", "ps", "fs"].map((unit, index) => [unit, 0 - 3 * index]));

export const unitOf = (suffix: string): number | undefined => UNITS.get(suffix);

/** The power of ten of a second that `10 ns` and the like stand for. */
export function powerOf(text: string): number | undefined {
  const [, zeros, suffix] = /^\s*1(0{0,2})\s*([munpf]?s)\s*$/.exec(text) ?? [];
  return suffix === undefined ? undefined : unitOf(suffix)! + zeros!.length;
}

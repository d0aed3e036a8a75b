/** The words and signs that each language has colours for. */
import { KEYWORDS, PREDEFINED, TYPES } from "../../../../languages/promela/parse/words.ts";

export interface Dialect {
  /** Tried before numbers and words. */
  readonly signs: readonly (readonly [RegExp, string])[];
  readonly hasLabels?: boolean;
  kindOf(word: string): string | undefined;
}

/** The alternatives of each pattern are separated by spaces. */
function words(patterns: Record<"number" | "keyword" | "typeName", string>): Dialect["kindOf"] {
  const tests = Object.entries(patterns).map(([kind, text]) => ({
    kind,
    test: new RegExp(`^(?:${text.split(/\s+/).join("|")})$`),
  }));
  return (word) => tests.find(({ test }) => test.test(word))?.kind;
}

const DIRECTIVE = [/^#\s*\w+/, "meta"] as const;
const VERILOG_SIGNS = [
  [/^(?:[`$]\w+|\(\*(?!\)).*?\*\))/, "meta"],
  [/^\d*'(?:s?[bodh][\w?]+|[01xz]\b)/i, "number"],
] as const;

const PROMELA: Dialect = {
  signs: [DIRECTIVE, [/^(?:::|->|\[\]|<>|<->)/, "keyword"]],
  hasLabels: true,
  kindOf(word) {
    if (word === "true" || word === "false" || PREDEFINED.has(word)) return "number";
    return KEYWORDS.has(word) ? (TYPES.has(word) ? "typeName" : "keyword") : undefined;
  },
};

const BLUESPEC: Dialect = {
  signs: VERILOG_SIGNS,
  kindOf: words({
    number: "True False",
    keyword: `(end)?(action|actionvalue|case|function|interface|method|module|package|par|rules?|seq) begin end if else
      for while repeat break continue return let match matches tagged default import export typedef enum struct union
      deriving provisos numeric type`,
    typeName: "int bit void [A-Z]\\w*",
  }),
};

const VERILOG: Dialect = {
  signs: VERILOG_SIGNS,
  hasLabels: true,
  kindOf: words({
    number: "null",
    keyword: `(end)?(module|function|task|case|generate|interface|package|program|property|sequence|clocking) begin end
      if else for foreach forever while do repeat break continue return case[xz] default unique priority inside initial
      final always(_comb|_ff|_latch)? assign posedge negedge or fork join(_any|_none)? wait disable iff input output
      inout parameter localparam genvar modport import typedef enum struct union packed automatic assert assume cover`,
    typeName: "logic wire reg tri bit byte (short|long)?int integer real time string event void (un)?signed",
  }),
};

const SYSTEMC: Dialect = {
  signs: [DIRECTIVE],
  kindOf: words({
    number: "true false nullptr NULL SC_(ZERO_TIME|SEC|[MUNPF]S)",
    keyword: `if else for while do switch case default break continue return class struct enum union typedef using
      namespace template typename public protected private virtual override const constexpr static inline operator new
      delete this sizeof wait sensitive SC_[A-Z_]+`,
    typeName: "void bool char short int long float double (un)?signed auto u?int\\d+_t size_t sc_\\w+",
  }),
};

const CHI: Dialect = {
  signs: [[/^(?:::|->|\|\[|\]\||\|\|)/, "keyword"]],
  kindOf: words({
    number: "true false time",
    keyword: `model proc func type const enum xper from import var val chan cont alg mode init skip delay deadlock delta
      inconsistent empty star eqn inv ret sample old and or not div mod in sub min max`,
    typeName: "bool nat int real string void",
  }),
};

const BY_EXTENSION: readonly (readonly [RegExp, Dialect])[] = [
  [/\.bsv$/i, BLUESPEC],
  [/\.s?vh?$/i, VERILOG],
  [/\.(cpp|cc|cxx|hpp)$/i, SYSTEMC],
  [/\.chi$/i, CHI],
];

export function dialectOf(path: string): Dialect {
  return BY_EXTENSION.find(([extension]) => extension.test(path))?.[1] ?? PROMELA;
}

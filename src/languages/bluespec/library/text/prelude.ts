/** Functions on single values, tuples and rules. */
import { EACH, forEach } from "./pieces.ts";

const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);
const each = (count: number, text: (index: number) => string, between = ", "): string =>
  range(count).map(text).join(between);

const TUPLES = range(8).map((size) => {
  const selector = `function tpl_${size}(tuple) = tuple.tpl_${size};`;
  if (size === 1) return selector;
  const type = `Tuple${size}#(${each(size, (at) => `t${at}`)})`;
  return `${selector}
typedef struct { ${each(size, (at) => `t${at} tpl_${at};`, " ")} } Tuple${size}#(${each(size, (at) => `type t${at}`)});
function ${type} tuple${size}(${each(size, (at) => `t${at} x${at}`)}) =
  Tuple${size} { ${each(size, (at) => `tpl_${at}: x${at}`)} };`;
});

const RESIZINGS = ["extend", "zeroExtend", "signExtend", "truncate", "truncateLSB"];
const JOINS = ["", "Preempts", "DescendingUrgency", "ExecutionOrder", "ConflictFree", "MutuallyExclusive"];

const SIGNED_COMPARISONS = forEach(
  Object.entries({ LT: "<", LE: "<=", GT: ">", GE: ">=" }),
  ([name, sign]) => `function Bool signed${name}(Bit#(n) a, Bit#(n) b) = $signed(a) ${sign} $signed(b);`,
);

const PRODUCTS = forEach(
  Object.entries({ signedMul: "Int", unsignedMul: "UInt" }),
  ([name, type]) => `function ${type}#(TAdd#(n, m)) ${name}(${type}#(n) a, ${type}#(m) b);
  ${type}#(TAdd#(n, m)) x = extend(a); ${type}#(TAdd#(n, m)) y = extend(b); return x * y;
endfunction`,
);

export const PRELUDE = `
interface Empty; endinterface
typedef union tagged { void Invalid; t Valid; } Maybe#(type t);
function Bool isValid(Maybe#(t) m) = m matches tagged Valid .* ? True : False;
function t validValue(Maybe#(t) m); match tagged Valid .x = m; return x; endfunction
function t fromMaybe(t otherwise, Maybe#(t) m) = m matches tagged Valid .x ? x : otherwise;
function fst(pair) = pair.tpl_1;
function snd(pair) = pair.tpl_2;
function Bit#(n) pack(t x) provisos (Bits#(t, n)); endfunction
function t unpack(Bit#(n) x) provisos (Bits#(t, n)); endfunction
${forEach(RESIZINGS, (name) => `function b ${name}(x); endfunction`)}
function t fromInteger(Integer x); endfunction
function t minBound; endfunction
function t maxBound; endfunction
function Integer log2(Integer x); endfunction
function String integerToString(Integer x); endfunction
function Integer arrayLength(x); endfunction
function asIfc(x); endfunction
function Reg#(t) asReg(Reg#(t) r) = asIfc(r);
function when(Bool guard, x); endfunction
function Fmt fshow(x); endfunction
function error(String message); endfunction
function Action dynamicAssert(Bool holds, String message); endfunction
module staticAssert#(Bool holds, String message)(); if (!holds) error(message); endmodule
module continuousAssert#(Bool holds, String message)();
  rule check (!holds); dynamicAssert(False, message); endrule
endmodule
function String primitiveKind(x); endfunction
function message(String text, x) = x;
function warning(String text, x) = x;
module messageM#(String text)(); endmodule
module warningM#(String text)(); endmodule
module errorM#(String text)(); error(text); endmodule
function String strConcat(String a, String b) = a + b;
function Action noAction = action endaction;
function t id(t x) = x;
function constFn(x, y) = x;
function compose(f, g, x) = f(g(x));
function t min(t a, t b) = a < b ? a : b;
function t max(t a, t b) = a < b ? b : a;
function t abs(t x) = x < 0 ? -x : x;
function t signum(t x) = x == 0 ? 0 : x < 0 ? -1 : 1;
typedef enum { LT, EQ, GT } Ordering;
function Ordering compare(t a, t b) = a < b ? LT : a == b ? EQ : GT;
typedef enum { Sat_Wrap, Sat_Bound, Sat_Zero, Sat_Symmetric } SaturationMode;
function t primitiveSaturate(SaturationMode mode, t wrapped, Bool isAbove, Bool isBelow);
  t lowest = minBound;
  if (mode == Sat_Symmetric && lowest != 0) lowest = lowest + 1;
  if (mode == Sat_Wrap) return wrapped;
  else if (mode == Sat_Zero) return isAbove || isBelow ? 0 : wrapped;
  else return isAbove ? maxBound : isBelow || wrapped < lowest ? lowest : wrapped;
endfunction
function t satPlus(SaturationMode mode, t a, t b) =
  primitiveSaturate(mode, a + b, b > 0 && a + b < a, b < 0 && a + b > a);
function t satMinus(SaturationMode mode, t a, t b) =
  primitiveSaturate(mode, a - b, b < 0 && a - b < a, b > 0 && a - b > a);
function t boundedPlus(t a, t b) = satPlus(Sat_Bound, a, b);
function t boundedMinus(t a, t b) = satMinus(Sat_Bound, a, b);
function t negate(t x) = -x;
function t invert(t x) = ~x;
function t mod(t a, t b) = a % b != 0 && (a < 0) != (b < 0) ? a % b + b : a % b;
function t div(t a, t b) = (a - mod(a, b)) / b;
function t quot(t a, t b) = a / b;
function t rem(t a, t b) = a % b;
function t exp(t a, Integer b) = a ** b;
function Bit#(1) msb(t x) provisos (Bits#(t, n)) = pack(x)[valueOf(n) - 1];
function Bit#(1) lsb(t x) = pack(x)[0];
${SIGNED_COMPARISONS}
function Bit#(n) signedShiftRight(Bit#(n) x, by) = pack($signed(x) >> by);
function reduceAnd(x) = &x;
function reduceOr(x) = |x;
function reduceXor(x) = ^x;
function reduceNand(x) = ~&x;
function reduceNor(x) = ~|x;
function reduceXnor(x) = ~^x;
function Bit#(1) parity(Bit#(n) x) = ^x;
function Bit#(n) reverseBits(Bit#(n) x); Bit#(n) y = 0; ${EACH} y[i] = x[valueOf(n) - 1 - i]; return y; endfunction
function UInt#(TLog#(TAdd#(n, 1))) countOnes(Bit#(n) x);
  UInt#(TLog#(TAdd#(n, 1))) sum = 0; ${EACH} if (x[i] == 1) sum = sum + 1; return sum;
endfunction
function UInt#(TLog#(TAdd#(n, 1))) countZerosMSB(Bit#(n) x);
  UInt#(TLog#(TAdd#(n, 1))) zeros = fromInteger(valueOf(n));
  ${EACH} if (x[i] == 1) zeros = fromInteger(valueOf(n) - 1 - i);
  return zeros;
endfunction
function UInt#(TLog#(TAdd#(n, 1))) countZerosLSB(Bit#(n) x) = countZerosMSB(reverseBits(x));
${PRODUCTS}
function Tuple2#(Bit#(a), Bit#(b)) split(Bit#(n) x) provisos (Add#(a, b, n)) = tuple2(truncateLSB(x), truncate(x));

module addRules#(Rules more)(); endmodule
function Rules emptyRules = rules endrules;
${forEach(JOINS, (kind) => `function Rules rJoin${kind}(Rules a, Rules b); endfunction`)}
function Rules preempts(Rules a, Rules b) = rJoinPreempts(a, b);
${TUPLES.join("\n")}
`;

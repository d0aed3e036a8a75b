/** The package Vector. */
import { EACH } from "./pieces.ts";

export const VECTORS = `
function Vector#(n, t) newVector; Vector#(n, t) v; return v; endfunction
function Vector#(n, t) replicate(t x); Vector#(n, t) v; ${EACH} v[i] = x; return v; endfunction
function Vector#(n, t) genWith(function t f(Integer i)); Vector#(n, t) v; ${EACH} v[i] = f(i); return v; endfunction
function Vector#(n, Integer) genVector = genWith(id);
function Vector#(n, b) map(function b f(a x), Vector#(n, a) xs);
  Vector#(n, b) v; ${EACH} v[i] = f(xs[i]); return v;
endfunction
function Vector#(n, c) zipWith(function c f(a x, b y), Vector#(n, a) xs, Vector#(n, b) ys);
  Vector#(n, c) v; ${EACH} v[i] = f(xs[i], ys[i]); return v;
endfunction
function Vector#(n, Tuple2#(a, b)) zip(Vector#(n, a) xs, Vector#(n, b) ys) = zipWith(tuple2, xs, ys);
function b foldl(function b f(b x, a y), b first, Vector#(n, a) xs);
  let sum = first; ${EACH} sum = f(sum, xs[i]); return sum;
endfunction
function b foldr(function b f(a x, b y), b first, Vector#(n, a) xs);
  let sum = first; ${EACH} sum = f(xs[valueOf(n) - 1 - i], sum); return sum;
endfunction
function t fold(function t f(t x, t y), Vector#(n, t) xs);
  for (Integer count = valueOf(n); count > 1; count = (count + 1) / 2)
    for (Integer i = 0; i < count; i = i + 2) xs[i / 2] = i + 1 < count ? f(xs[i], xs[i + 1]) : xs[i];
  return xs[0];
endfunction
function Bool any(function Bool f(t x), Vector#(n, t) xs);
  Bool is = False; ${EACH} is = is || f(xs[i]); return is;
endfunction
function Bool all(function Bool f(t x), Vector#(n, t) xs);
  Bool is = True; ${EACH} is = is && f(xs[i]); return is;
endfunction
function Bool and(Vector#(n, Bool) xs) = !elem(False, xs);
function Bool or(Vector#(n, Bool) xs) = elem(True, xs);
function Bool elem(t x, Vector#(n, t) xs); Bool is = False; ${EACH} is = is || xs[i] == x; return is; endfunction
function UInt#(TLog#(TAdd#(n, 1))) countElem(t x, Vector#(n, t) xs);
  UInt#(TLog#(TAdd#(n, 1))) sum = 0; ${EACH} if (xs[i] == x) sum = sum + 1; return sum;
endfunction
function Maybe#(UInt#(TLog#(n))) findElem(t x, Vector#(n, t) xs);
  Maybe#(UInt#(TLog#(n))) found = tagged Invalid;
  for (Integer i = valueOf(n) - 1; i >= 0; i = i - 1) if (xs[i] == x) found = tagged Valid fromInteger(i);
  return found;
endfunction
function Vector#(n, t) rotateBy(Vector#(n, t) xs, UInt#(TLog#(n)) places);
  for (Integer b = 0; b < valueOf(TLog#(n)); b = b + 1) begin
    let v = xs; ${EACH} v[(i + 2 ** b) % valueOf(n)] = xs[i];
    if (pack(places)[b] == 1) xs = v;
  end
  return xs;
endfunction
function Vector#(n, d) zipWith3(function d f(a x, b y, c z), Vector#(n, a) xs, Vector#(n, b) ys, Vector#(n, c) zs);
  Vector#(n, d) v; ${EACH} v[i] = f(xs[i], ys[i], zs[i]); return v;
endfunction
function Vector#(n, Tuple3#(a, b, c)) zip3(Vector#(n, a) xs, Vector#(n, b) ys, Vector#(n, c) zs) =
  zipWith3(tuple3, xs, ys, zs);
function Tuple2#(Vector#(n, a), Vector#(n, b)) unzip(Vector#(n, Tuple2#(a, b)) xs);
  Vector#(n, a) left = map(tpl_1, xs); Vector#(n, b) right = map(tpl_2, xs); return tuple2(left, right);
endfunction
function t foldl1(function t f(t x, t y), Vector#(n, t) xs) = foldl(f, xs[0], tail(xs));
function t foldr1(function t f(t x, t y), Vector#(n, t) xs) = foldr(f, last(xs), init(xs));
function Vector#(n, b) sscanl(function b f(b x, a y), b first, Vector#(n, a) xs);
  Vector#(n, b) v; ${EACH} v[i] = f(i == 0 ? first : v[i - 1], xs[i]); return v;
endfunction
function Vector#(TAdd#(n, 1), b) scanl(function b f(b x, a y), b first, Vector#(n, a) xs);
  Vector#(TAdd#(n, 1), b) v; v[0] = first; ${EACH} v[i + 1] = f(v[i], xs[i]); return v;
endfunction
function UInt#(TLog#(TAdd#(n, 1))) countIf(function Bool f(t x), Vector#(n, t) xs) = countElem(True, map(f, xs));
function Maybe#(UInt#(TLog#(n))) findIndex(function Bool f(t x), Vector#(n, t) xs) = findElem(True, map(f, xs));
function Maybe#(t) find(function Bool f(t x), Vector#(n, t) xs);
  Maybe#(t) found = tagged Invalid;
  for (Integer i = valueOf(n) - 1; i >= 0; i = i - 1) if (f(xs[i])) found = tagged Valid xs[i];
  return found;
endfunction
function Bit#(n) rotateBitsBy(Bit#(n) x, UInt#(TLog#(n)) places);
  Vector#(n, Bit#(1)) v = unpack(x); return pack(rotateBy(v, places));
endfunction
function Vector#(n, t) concat(Vector#(a, Vector#(b, t)) rows) provisos (Mul#(a, b, n));
  Vector#(n, t) v; ${EACH} v[i] = rows[i / valueOf(b)][i % valueOf(b)]; return v;
endfunction
function Vector#(n, Vector#(m, t)) transpose(Vector#(m, Vector#(n, t)) rows);
  Vector#(n, Vector#(m, t)) v; ${EACH} for (Integer j = 0; j < valueOf(m); j = j + 1) v[i][j] = rows[j][i]; return v;
endfunction
function Vector#(n, t) toChunks(a x) provisos (Bits#(a, given), Bits#(t, each), Div#(given, each, n));
  Bit#(TMul#(n, each)) whole = zeroExtend(pack(x)); return unpack(whole);
endfunction
function Vector#(n, t) init(Vector#(m, t) xs) provisos (Add#(1, n, m)) = takeAt(0, xs);
function Vector#(n, t) takeTail(Vector#(m, t) xs) = takeAt(valueOf(m) - valueOf(n), xs);
function Vector#(n, t) drop(Vector#(m, t) xs) = takeTail(xs);
function Array#(t) vectorToArray(Vector#(n, t) xs); t v[valueOf(n)]; ${EACH} v[i] = xs[i]; return v; endfunction
function t head(Vector#(n, t) xs) = xs[0];
function t last(Vector#(n, t) xs) = xs[valueOf(n) - 1];
function t select(Vector#(n, t) xs, index) = xs[index];
function Vector#(n, t) update(Vector#(n, t) xs, index, t x); xs[index] = x; return xs; endfunction
function Vector#(n, t) takeAt(Integer from, Vector#(m, t) xs);
  Vector#(n, t) v; ${EACH} v[i] = xs[from + i]; return v;
endfunction
function Vector#(n, t) take(Vector#(m, t) xs) = takeAt(0, xs);
function Vector#(n, t) tail(Vector#(m, t) xs) provisos (Add#(1, n, m)) = takeAt(1, xs);
function Vector#(n, t) append(Vector#(a, t) xs, Vector#(b, t) ys) provisos (Add#(a, b, n));
  Vector#(n, t) v; ${EACH} v[i] = i < valueOf(a) ? xs[i] : ys[i - valueOf(a)]; return v;
endfunction
function Vector#(0, t) nil = newVector;
function Vector#(n, t) cons(t x, Vector#(m, t) xs) provisos (Add#(1, m, n));
  Vector#(n, t) v; ${EACH} v[i] = i == 0 ? x : xs[i - 1]; return v;
endfunction
function Vector#(n, t) reverse(Vector#(n, t) xs);
  let v = xs; ${EACH} v[i] = xs[valueOf(n) - 1 - i]; return v;
endfunction
function Vector#(n, t) shiftInAt0(Vector#(n, t) xs, t x);
  let v = xs; ${EACH} v[i] = i == 0 ? x : xs[i - 1]; return v;
endfunction
function Vector#(n, t) shiftInAtN(Vector#(n, t) xs, t x) = reverse(shiftInAt0(reverse(xs), asIfcOr(x)));
function asIfcOr(x) = primitiveKind(x) == "_write" ? asIfc(x) : x;
function Vector#(n, t) rotate(Vector#(n, t) xs) = shiftInAtN(xs, asIfcOr(xs[0]));
function Vector#(n, t) rotateR(Vector#(n, t) xs) = reverse(rotate(reverse(xs)));
function Vector#(n, t) arrayToVector(Array#(t) xs); Vector#(n, t) v; ${EACH} v[i] = xs[i]; return v; endfunction
function Vector#(n, t) readVReg(Vector#(n, Reg#(t)) rs); Vector#(n, t) v; ${EACH} v[i] = rs[i]; return v; endfunction
function Action writeVReg(Vector#(n, Reg#(t)) rs, Vector#(n, t) xs); ${EACH} rs[i] <= xs[i]; endfunction
function Action joinActions(Vector#(n, Action) actions); ${EACH} actions[i]; endfunction
function Rules joinRules(Vector#(n, Rules) parts) = foldl(rJoin, emptyRules, parts);
module replicateM#(m)(Vector#(n, t)); Vector#(n, t) _; ${EACH} _[i] <- m; return _; endmodule
module genWithM#(m)(Vector#(n, t)); Vector#(n, t) _; ${EACH} _[i] <- m(i); return _; endmodule
module mapM#(m, Vector#(n, a) xs)(Vector#(n, t)); Vector#(n, t) _; ${EACH} _[i] <- m(xs[i]); return _; endmodule
module mapM_#(m, Vector#(n, a) xs)(); ${EACH} let each <- m(xs[i]); endmodule
module zipWithM#(m, Vector#(n, a) xs, Vector#(n, b) ys)(Vector#(n, t));
  Vector#(n, t) _; ${EACH} _[i] <- m(xs[i], ys[i]); return _;
endmodule
module zipWithM_#(m, Vector#(n, a) xs, Vector#(n, b) ys)(); ${EACH} let each <- m(xs[i], ys[i]); endmodule
`;

/** The package List. A list is an array. Its functions have a prefix, since Vector has the same names. */
export const LIST_PREFIX = "list$";

const EACH = "for (Integer i = 0; i < arrayLength(xs); i = i + 1)";
const COUNT = "for (Integer i = 0; i < n; i = i + 1)";

export const LISTS = `
typedef Array#(t) List#(type t);
function List#(t) toList(Vector#(n, t) xs) = vectorToArray(xs);
function Vector#(n, t) toVector(List#(t) xs) = primitiveVector(xs);
function primitiveVector(xs); endfunction
function List#(t) list$nil; t v[0]; return v; endfunction
function Integer list$length(xs) = arrayLength(xs);
function Bool list$isNull(xs) = arrayLength(xs) == 0;
function List#(t) list$cons(t x, List#(t) xs); t v[arrayLength(xs) + 1]; v[0] = x; ${EACH} v[i + 1] = xs[i]; return v;
endfunction
function List#(t) list$replicate(Integer n, t x); t v[n]; ${COUNT} v[i] = x; return v; endfunction
function List#(Integer) list$upto(Integer from, Integer to);
  Integer n = max(0, to - from + 1); Integer v[n]; ${COUNT} v[i] = from + i; return v;
endfunction
function t list$head(List#(t) xs) = xs[0];
function t list$last(List#(t) xs) = xs[arrayLength(xs) - 1];
function t list$select(List#(t) xs, index) = xs[index];
function List#(t) list$update(List#(t) xs, index, t x); xs[index] = x; return xs; endfunction
function List#(t) list$take(Integer most, List#(t) xs);
  Integer n = min(most, arrayLength(xs)); t v[n]; ${COUNT} v[i] = xs[i]; return v;
endfunction
function List#(t) list$drop(Integer first, List#(t) xs);
  Integer n = max(0, arrayLength(xs) - first); t v[n]; ${COUNT} v[i] = xs[first + i]; return v;
endfunction
function List#(t) list$tail(List#(t) xs) = list$drop(1, xs);
function List#(t) list$init(List#(t) xs) = list$take(arrayLength(xs) - 1, xs);
function List#(t) list$append(List#(t) xs, List#(t) ys);
  Integer n = arrayLength(ys); t v[arrayLength(xs) + n];
  ${EACH} v[i] = xs[i]; ${COUNT} v[arrayLength(xs) + i] = ys[i]; return v;
endfunction
function List#(t) list$concat(List#(List#(t)) xs); t v[0]; ${EACH} v = list$append(v, xs[i]); return v; endfunction
function List#(t) list$reverse(List#(t) xs); let v = xs; ${EACH} v[i] = xs[arrayLength(xs) - 1 - i]; return v;
endfunction
function List#(b) list$map(function b f(a x), List#(a) xs); b v[arrayLength(xs)]; ${EACH} v[i] = f(xs[i]); return v;
endfunction
function List#(c) list$zipWith(function c f(a x, b y), List#(a) xs, List#(b) ys);
  Integer n = min(arrayLength(xs), arrayLength(ys)); c v[n]; ${COUNT} v[i] = f(xs[i], ys[i]); return v;
endfunction
function List#(Tuple2#(a, b)) list$zip(List#(a) xs, List#(b) ys) = list$zipWith(tuple2, xs, ys);
function b list$foldl(function b f(b x, a y), b first, List#(a) xs); let sum = first; ${EACH} sum = f(sum, xs[i]);
  return sum;
endfunction
function b list$foldr(function b f(a x, b y), b first, List#(a) xs);
  let sum = first; ${EACH} sum = f(xs[arrayLength(xs) - 1 - i], sum); return sum;
endfunction
function t list$fold(function t f(t x, t y), List#(t) xs) = fold(f, primitiveVector(xs));
function t list$foldl1(function t f(t x, t y), List#(t) xs) = foldl1(f, primitiveVector(xs));
function t list$foldr1(function t f(t x, t y), List#(t) xs) = foldr1(f, primitiveVector(xs));
function Bool list$any(function Bool f(t x), List#(t) xs) = any(f, primitiveVector(xs));
function Bool list$all(function Bool f(t x), List#(t) xs) = all(f, primitiveVector(xs));
function Bool list$elem(t x, List#(t) xs) = elem(x, primitiveVector(xs));
function Action list$joinActions(List#(Action) xs); ${EACH} xs[i]; endfunction
function Rules list$joinRules(List#(Rules) xs) = list$foldl(rJoin, emptyRules, xs);
module list$replicateM#(Integer n, m)(List#(t)); t _[n]; ${COUNT} _[i] <- m; return _; endmodule
module list$mapM#(m, List#(a) xs)(List#(t)); t _[arrayLength(xs)]; ${EACH} _[i] <- m(xs[i]); return _; endmodule
module list$mapM_#(m, List#(a) xs)(); ${EACH} let each <- m(xs[i]); endmodule
`;

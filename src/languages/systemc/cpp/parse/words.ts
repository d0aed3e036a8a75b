/** C++'s keywords, by what is done with them. */
const set = (words: string): ReadonlySet<string> => new Set(words.split(" "));

export const BUILT_IN_TYPES = set("void bool char short int long signed unsigned float double");
export const LITERALS = set("true false nullptr this");
export const CASTS = set("static_cast const_cast reinterpret_cast dynamic_cast");

/** They go to the grammar as they are. */
export const KEYWORDS = set(
  "auto break case class const constexpr continue decltype default delete do else enum explicit extern for friend if " +
    "mutable namespace new return sizeof static static_assert struct switch template typedef typename using " +
    "virtual while inline",
);

/** They change nothing in what a correct program does. */
export const IGNORED = set("inline register volatile noexcept public protected private __restrict __restrict__");

export const ALTERNATIVES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    and: "&&",
    or: "||",
    not: "!",
    xor: "^",
    bitand: "&",
    bitor: "|",
    compl: "~",
    not_eq: "!=",
    and_eq: "&=",
    or_eq: "|=",
    xor_eq: "^=",
  }),
);

/** They are refused wherever the parser meets them. */
export const REFUSED: ReadonlyMap<string, string> = new Map(
  Object.entries({
    try: "exceptions",
    catch: "exceptions",
    throw: "exceptions",
    goto: "'goto' statements",
    union: "unions",
    typeid: "'typeid' expressions",
    asm: "'asm' statements",
    __asm__: "'asm' statements",
    alignas: "alignments",
    alignof: "alignments",
    thread_local: "thread-local variables",
    co_await: "coroutines",
    co_return: "coroutines",
    co_yield: "coroutines",
    wchar_t: "wide characters",
    char16_t: "wide characters",
    char32_t: "wide characters",
  }),
);

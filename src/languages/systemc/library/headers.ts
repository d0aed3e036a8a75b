/** The built-in headers. They hold macros only: the library's declarations are there whatever is included. */
import type { Header } from "../../../source/expand.ts";
import { each } from "./part.ts";

function defines(lines: string): string {
  return lines.replace(/^(?=\w)/gm, "#define ");
}

const LIMITS = [8, 16, 32, 64].map((bits) => {
  const [signed, unsigned] = bits === 64 ? ["L", "UL"] : ["", bits === 32 ? "U" : ""];
  const formats = [..."diuxX"].map((letter) => `PRI${letter}${bits} "${bits === 64 ? "l" : ""}${letter}"`);
  return `INT${bits}_MAX ${2n ** BigInt(bits - 1) - 1n}${signed}
INT${bits}_MIN (-INT${bits}_MAX - 1)
UINT${bits}_MAX ${2n ** BigInt(bits) - 1n}${unsigned}
INT${bits}_C(value) value${signed && ` ## ${signed}`}
UINT${bits}_C(value) value${unsigned && ` ## ${unsigned}`}
${formats.join("\n")}`;
});

const STANDARD = `#ifndef __WEFT_STANDARD
${defines(`__WEFT_STANDARD
NULL 0L
EOF (-1)
EXIT_SUCCESS 0
EXIT_FAILURE 1
RAND_MAX 2147483647
CHAR_BIT 8
CHAR_MIN (-128)
CHAR_MAX 127
UCHAR_MAX 255
SHRT_MIN (-32768)
SHRT_MAX 32767
USHRT_MAX 65535
INT_MIN INT32_MIN
INT_MAX INT32_MAX
UINT_MAX UINT32_MAX
LONG_MIN INT64_MIN
LONG_MAX INT64_MAX
ULONG_MAX UINT64_MAX
LLONG_MIN (-LLONG_MAX - 1)
LLONG_MAX 9223372036854775807LL
ULLONG_MAX 18446744073709551615ULL
SIZE_MAX UINT64_MAX
EINTR 4
va_start(list, last) ((void)0)
va_end(list) ((void)0)
vprintf(format, list) printf(format, __rest)
vfprintf(file, format, list) fprintf(file, format, __rest)
vsprintf(to, format, list) sprintf(to, format, __rest)
vsnprintf(to, room, format, list) snprintf(to, room, format, __rest)
M_PI 3.14159265358979323846
M_E 2.7182818284590452354
${LIMITS.join("\n")}`)}
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) __assert(static_cast<bool>((__VA_ARGS__)), #__VA_ARGS__)
#endif
#endif
`;

const SYSTEMC = `${STANDARD}#ifndef SYSTEMC_INCLUDED
${defines(`SYSTEMC_INCLUDED
SYSTEMC_VERSION 20221128
SC_API_VERSION_STRING sc_api_version_2_3_4
SC_FORK { sc_spawn(
SC_JOIN ); }
SC_VERSION_MAJOR 2
SC_VERSION_MINOR 3
SC_VERSION_PATCH 4
IEEE_1666_SYSTEMC 201101L
SC_MODULE(name) struct name : ::sc_core::sc_module
SC_CTOR(name, ...) name(::sc_core::sc_module_name, ##__VA_ARGS__)
SC_HAS_PROCESS(...) typedef __VA_ARGS__ SC_CURRENT_USER_MODULE
SC_NAMED(name, ...) name{#name, ##__VA_ARGS__}
__SC_PROCESS(kind, name) this->__process(kind, static_cast<void (__self::*)()>(&__self::name), #name)
SC_METHOD(name) { __SC_PROCESS(0, name); }
SC_THREAD(name) { __SC_PROCESS(1, name); }
SC_CTHREAD(name, edge) { __SC_PROCESS(2, name); this->__clock_is(edge); }
SC_REPORT_INFO(id, message) SC_REPORT_INFO_VERB(id, message, 200)
SC_REPORT_INFO_VERB(id, message, level) ((level) > __verbosity ? (void)0 : __report(0, id, message, __FILE__, __LINE__))
SC_REPORT_WARNING(id, message) __report(1, id, message, __FILE__, __LINE__)
SC_REPORT_ERROR(id, message) __report(2, id, message, __FILE__, __LINE__)
SC_REPORT_FATAL(id, message) __report(3, id, message, __FILE__, __LINE__)`)}
#if defined NDEBUG && !defined SC_ENABLE_ASSERTIONS
#define sc_assert(...) ((void)0)
#else
#define sc_assert(...) __assert(static_cast<bool>((__VA_ARGS__)), #__VA_ARGS__)
#endif
#endif
`;

/** What `systemc.h` takes out of `std`. */
const OPENED = each(
  "ios ostream streamsize cout cerr endl flush dec hex oct showbase noshowbase",
  (name) => `using std::${name};`,
);

const STANDARD_NAMES =
  "algorithm array atomic bitset chrono complex deque exception fstream functional initializer_list iomanip ios " +
  "iosfwd iostream istream iterator limits list map memory mutex numeric optional ostream queue random set sstream " +
  "stack stdexcept string string_view thread tuple type_traits typeinfo unordered_map unordered_set utility variant " +
  "vector memory.h unistd.h sys/types.h sys/time.h bits/stdc++.h";
const C_NAMES = "assert ctype errno float inttypes limits math stdarg stdbool stddef stdint stdio stdlib string time";

function textOf(name: string): string | undefined {
  if (name === "") return "#define __cplusplus 201703L\n#define __WEFT__ 1\n";
  if (name === "systemc.h") return `${SYSTEMC}using namespace sc_core;\nusing namespace sc_dt;\n${OPENED}\n`;

  if (/^(systemc|tlm|tlm\.h|(sysc|tlm_core|tlm_utils)\/.*)$/.test(name)) return SYSTEMC;
  const isC = C_NAMES.split(" ").some((one) => name === `c${one}` || name === `${one}.h`);
  return isC || STANDARD_NAMES.split(" ").includes(name) ? STANDARD : undefined;
}

const headers = new Map<string, Header>();

/** A user's own `memory.h` comes before ours, but the real SystemC does not. */
export function header(name: string): Header | undefined {
  const text = textOf(name);
  if (text === undefined) return undefined;
  const overrides = text.includes("SC_MODULE");
  if (!headers.has(text))
    headers.set(text, { path: `<built-in ${overrides ? "systemc" : "header"}>`, text, overrides });
  return headers.get(text);
}

/**
 * What the built-in library cannot say in C++. In its text, `list_size` is called as `__list_size<Result>(...)`.
 * Objects, events and streams are known by their address. A time is an unsigned 64-bit count of the resolution.
 */

/** These depend on their arguments alone. `library/pure.ts` computes them. */
export const PURE_INTRINSICS = [
  "text_join", // (text, text): text
  "text_length", // (text): integer
  "text_at", // (text, index): integer, 0 past the end
  "text_part", // (text, start, length): text
  "text_find", // (text, wanted: text, start): integer, -1 if it is not there
  "text_find_last", // (text, wanted: text, start): integer
  "text_repeat", // (count, character): text
  "text_integer", // (text, radix): integer, as `strtol` reads it
  "text_double", // (text): double
  "text_number", // (text): integer, as SystemC's integers read it
  "text_bits", // (text, unknown: bool): integer, one half of a vector of 0, 1, Z and X
  "to_text", // (style: text, values...): text, as a new stream prints them
  "to_digits", // (value, length, signed: bool, representation, prefix: -1, 0 or 1): text
  "format", // (format: text, values...): text, as `sprintf` gives it
  "math", // (name: text, doubles...): double
] as const;

export const INTRINSICS = [
  ...PURE_INTRINSICS,

  "object_new", // (object*, kind: text, basename: text), in the current module; an empty name is made up from the kind
  "object_name", // (object*): text
  "object_basename", // (object*): text
  "object_parent", // (object*): object*
  "module_enter", // (object*)
  "module_leave", // ()
  "unique_name", // (text): text
  "unbound", // (port*, name: text), a fault

  "process_new", // (kind: 0 method, 1 thread, 2 clocked thread; module*, function, name: text): handle
  "process_sensitive", // (handle, event*)
  "process_dont_initialize", // (handle)
  "process_reset", // (handle, current: bool*, level: bool, wake: event*, null if synchronous)
  "process_self", // (): the handle of the running process; -1 in sc_main
  "process_name", // (): text

  "notify", // (event*)
  "notify_after", // (event*, time), where 0 is a delta cycle
  "cancel", // (event*)
  "triggered", // (event*): bool, whether it was notified in the phase just past
  "remaining", // (event*): time until its pending timed notification, or 0
  "wait", // (all: bool, timed: bool, time, event*...); null events are ignored; with nothing, static sensitivity
  "next_trigger", // as `wait`
  "request_update", // (channel*, function)

  "elaborating", // (): bool, whether there has been no `start` yet
  "stopped", // (): bool, whether there has been a `stop`
  "start", // (limited: bool, time)
  "stop", // ()
  "now", // (): time
  "delta_count", // (): integer
  "resolution", // (femtoseconds), before any time is made; the default is 1000
  "exit", // (code)
  "assert", // (holds: bool, message: text)
  "limit", // (holds: bool, message: text), a bound of the library's own: the run is cut short, with no verdict
  "report", // (severity: 0 info to 3 fatal, id: text, message: text, file: text, line)
  "rand", // (): integer
  "srand", // (seed)
  "trace_open", // (name: text): handle
  "trace", // (handle, scalar*, name: text, width, unknown: integer* or absent)
  "trace_close", // (handle)

  // What these do is in `library/stream.ts`.
  "stream_new", // (stream*, sink: 0 a string, 1 standard output, 2 standard error)
  "stream_set", // (stream*, setting: text, values...)
  "stream_text", // (stream*): text
  "print", // (stream*, style: text, values...)
  "printf", // (sink, format: text, values...)

  "list_size", // (list*): integer
  "list_insert", // (list*, at, count), of uninitialised elements
  "list_erase", // (list*, at, count)
  "memcpy", // (to*, from*, bytes), which may overlap
  "memset", // (to*, byte, bytes)
  "text_chars", // (text): const char*
  "text_from", // (const char*): text
] as const;

export type Intrinsic = (typeof INTRINSICS)[number];
export type PureIntrinsic = (typeof PURE_INTRINSICS)[number];

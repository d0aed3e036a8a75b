/** The ports of a module that is made for `--top`. */
import { expect, test } from "vitest";
import { errorsOf, findings, reading } from "./checking.ts";

test("a port of a submodule that was forgotten stays unbound", async () => {
  const text = `#include <systemc.h>
    SC_MODULE(inner) { sc_in<bool> a, b; SC_CTOR(inner) {} };
    SC_MODULE(outer) { sc_in<bool> a; inner part{"part"}; SC_CTOR(outer) { part.a(a); } };`;
  expect(await findings(text, { top: "outer" })).toEqual({ assertions: "port outer.part.b is not bound" });
});

test("a port that is not for a signal is refused, and no error of the design", () => {
  const text = "#include <systemc.h>\nSC_MODULE(sink) { sc_fifo_in<int> items; SC_CTOR(sink) {} };";
  expect(errorsOf(reading(text, { top: "sink" }))).toEqual([
    "2: the module cannot be checked alone: 'items' is not a signal of integers",
  ]);
});

/** Small random modules whose `digest` depends on who runs when, and on what each one sees. */
import { Random } from "../../support/random.ts";

const EVENTS = ["e0", "e1"];
const AWAITED = [...EVENTS, "s.value_changed_event()", "b.posedge_event()", "f.data_written_event()"];

/** Its member `go` runs it to an end. */
export function randomModule(seed: number, name: string, size = 3): string {
  const random = new Random(seed);
  const isClocked = seed % 3 === 0;
  const delay = () => random.pick(["SC_ZERO_TIME", "1, SC_NS", "2, SC_NS"]);
  const trigger = () =>
    random.weighted(
      [4, delay],
      [2, () => random.pick(AWAITED)],
      [1, () => `e0 ${random.pick(["|", "&"])} ${random.pick(AWAITED.slice(1))}`],
      [3, () => `${random.between(1, 3)}, SC_NS, ${random.pick(AWAITED)}`],
      [1, () => ""],
    );
  const action = (id: number) =>
    random.weighted(
      [3, () => `note(${id});`],
      [2, () => `note(${random.pick(["s.read()", "b.read()", "s.event()", "f.num_available()", "f.num_free()"])});`],
      [2, () => `${random.pick(EVENTS)}.notify();`],
      [3, () => `${random.pick(EVENTS)}.notify(${delay()});`],
      [0.5, () => `${random.pick(EVENTS)}.cancel();`],
      [id === 0 && 4, () => `s = ${random.between(0, 2)};`],
      [id === 1 && 4, () => "b = !b;"],
      [1, () => random.pick([`f.nb_write(${id});`, "{ int v; if (f.nb_read(v)) note(v); }"])],
      [0.1, () => "if (!stopped) sc_stop(); stopped = true;"],
    );
  const actions = (id: number) => random.list(1, 2, () => action(id)).join(" ");
  const processes = random.list(2, size, (id) => {
    const sensitive = `sensitive << ${random.pick([...EVENTS, "s", "b"])};${random.chance(0.2) ? " dont_initialize();" : ""}`;
    if (random.chance(0.35)) {
      const body = `if (runs${id} == 2) return; runs${id}++; ${actions(id)} next_trigger(${trigger()});`;
      return { setup: `SC_METHOD(p${id}); ${sensitive}`, text: `int runs${id} = 0; void p${id}() { ${body} }` };
    }
    if (isClocked && random.chance(0.7)) {
      const reset = random.pick(["", "reset_signal_is(r, true);", "async_reset_signal_is(r, true);"]);
      const body = `note(${id}); wait(); while (true) { ${actions(id)} wait(${random.pick(["", "2"])}); }`;
      return {
        setup: `SC_CTHREAD(p${id}, clk); ${reset}`,
        text: `void p${id}() { ${body} }`,
      };
    }
    const steps = random.list(1, size, () => `${actions(id)} wait(${trigger()});`);
    return { setup: `SC_THREAD(p${id}); ${sensitive}`, text: `void p${id}() { ${steps.join("\n    ")} note(${id}); }` };
  });
  const starts = isClocked
    ? ["r = true; note(s);", "r = false; s = 5;", "note(b);"].map(
        (then) => `sc_start(${random.between(1, 3)}, SC_NS); ${then}`,
      )
    : [
        random.pick(["", "sc_start(1, SC_NS); note(9); e1.notify(SC_ZERO_TIME);", "sc_start(SC_ZERO_TIME); s = 4;"]),
        "sc_start();",
      ];
  return `SC_MODULE(${name}) {
  sc_event e0, e1; sc_signal<int> s; sc_signal<bool> b; sc_fifo<int> f{2}; unsigned digest = 1;
  void note(int value) { digest = digest * 5 + value; }
  ${processes.map(({ text }) => text).join("\n  ")}
  SC_CTOR(${name}) { ${processes.map(({ setup }) => setup).join("\n    ")} }
  ${isClocked ? 'sc_clock clk{"clk", 2, SC_NS}; sc_signal<bool> r;' : ""}
  void go() { ${starts.map((start) => `if (!stopped) { ${start} }`).join(" ")} }
  bool stopped = false;
};`;
}

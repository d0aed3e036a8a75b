/** Small random designs. Each process has a few cells of its own choosing, so that some commute and some do not. */
import { changesOf, waitUntil } from "../../src/kernel/builder.ts";
import { read } from "../../src/kernel/reads.ts";
import { always, not as never } from "../../src/logic/build.ts";
import { equals, resize } from "../../src/model/bits/derived.ts";
import { and, arithmetic, literal, not, or, slice, xor } from "../../src/model/bits/terms.ts";
import { Random } from "../support/random.ts";
import { atom, plus, Sketch, show, span, ticks } from "./support.ts";

const FEATURES = "defer transport events wires arrays parts fork finish print choose assume regions loops".split(" ");

export function randomDesign(seed: number) {
  const random = new Random(seed);
  const features = new Set(FEATURES.filter(() => random.chance(0.45)));
  const sketch = new Sketch(random.chance(0.65) ? "verilog" : "systemc");
  new Author(random, sketch, (name) => features.has(name)).write();
  return { design: sketch.design(), features };
}

class Author {
  private cells = [];
  private wires = [];
  private events = [];
  private memory;
  private readable = [];
  private writable = [];

  constructor(
    private readonly random: Random,
    private readonly sketch: Sketch,
    private readonly has: (feature: string) => boolean,
  ) {}

  write() {
    const { random, sketch, has } = this;
    this.cells = random.list(3, 6, (at) => sketch.variable(`v${at}`, 2, BigInt(random.between(0, 1))));
    this.events = has("events") ? random.list(1, 2, (at) => sketch.event(`e${at}`, span)) : [];
    this.memory = has("arrays") && sketch.variable("m", 2, 0n, { length: random.pick([3, 9, 33]) });
    for (let count = has("wires") ? random.between(1, 4) : 0; count > 0; count--) this.wire(`w${count}`);
    for (let count = random.between(2, 4); count > 0; count--) this.process(`p${count}`);
    this.focus();
    for (const name of ["f0", "f1"])
      sketch.temporal.push({ name, span, formula: always(never(atom(name, and(this.test(), this.test())))) });
  }

  private focus() {
    const { random, cells, wires } = this;
    this.writable = random.list(1, 2, () => random.pick(cells));
    this.readable = [...random.list(1, 2, () => random.pick([...cells, ...wires, ...wires])), this.writable[0]];
  }

  private wire(name) {
    const { random, sketch } = this;
    this.focus();
    const [cell, test, one, other] = [sketch.variable(name, 2), this.test(), this.value(), this.value()];
    const body = random.weighted(
      [4, () => (code) => code.set(cell, one)],
      [
        2,
        () => (code) =>
          code.when(
            test,
            () => code.set(cell, one),
            () => code.set(cell, other),
          ),
      ],
      [0.5, () => (code) => code.when(test, () => code.set(cell, one))],
    );
    if (random.chance(0.25)) sketch.always(name, changesOf([test, one, other]), body);
    else sketch.follow(name, [test, one, other], body);
    this.wires.push(cell);
  }

  private process(name) {
    const { random, sketch, has } = this;
    this.focus();
    const regions = sketch.standard === "verilog" ? ["observed", "inactive"] : ["update", "first"];
    const region = has("regions") && random.chance(0.4) ? random.pick(regions) : undefined;
    const body = (code) => random.list(1, 3, () => this.action(code, 1));
    const script = (code) =>
      random.list(1, 3, () => {
        if (random.chance(0.7)) this.wait(code);
        body(code);
        if (has("finish") && random.chance(0.2)) code.when(this.test(), () => code.finish());
        if (has("fork") && random.chance(0.3)) sketch.fork(code, [branch, branch], "all", true);
      });
    const branch = (code) => {
      if (random.chance(0.5)) this.wait(code);
      this.action(code, 0);
    };
    random.weighted(
      [4, () => sketch.initial(name, script)],
      [3, () => sketch.always(name, { triggers: this.triggers(), region }, body)],
      [1, () => sketch.always(name, { delay: ticks(random.between(1, 2)), region }, body)],
    );
  }

  private operand() {
    const { random, memory } = this;
    const scalar = read(random.pick(this.readable));
    return memory && random.chance(0.2) ? read(memory, random.pick([scalar, ticks(1)])) : scalar;
  }

  private bit = () => slice(this.operand(), this.random.between(0, 1), 1);
  private test = () => (this.random.chance(0.5) ? equals(this.operand(), this.random.between(0, 3)) : this.bit());

  private value() {
    const { random } = this;
    return random.weighted(
      [2, () => literal(2, random.between(0, 3))],
      [2, () => plus(this.operand(), random.between(0, 1))],
      [2, () => random.pick([and, or, xor])(this.operand(), not(this.operand()))],
    );
  }

  private store() {
    const { random, has, memory } = this;
    const cell = random.pick(this.writable);
    const place = () => random.pick([ticks(0), ticks(1), this.operand()]);
    return random.weighted(
      [4, () => ({ cell, value: this.value() })],
      [has("parts") && 3, () => ({ cell, low: place(), value: not(this.bit()) })],
      [memory && 2, () => ({ cell: memory, index: place(), value: this.value() })],
    );
  }

  private triggers() {
    const { random, events, memory } = this;
    return random.list(1, 2, () =>
      random.weighted(
        [3, () => ({ kind: random.pick(["rise", "fall"]), value: this.bit() })],
        [2, () => ({ kind: "change", value: this.operand() })],
        [0.5, () => ({ kind: "rise", value: and(this.test(), this.bit()), unknown: this.test() })],
        [events.length && 4, () => ({ kind: "event", event: random.pick(events) })],
        [memory && 0.5, () => ({ kind: "contents", cell: memory })],
      ),
    );
  }

  private wait(code) {
    const { random, events } = this;
    const mustEnd = random.chance(0.4);
    const delay = random.pick([ticks(0), ticks(1), ticks(1), ticks(2), this.operand()]);
    const timed = () => {
      const after = code.label();
      code.wait({ triggers: this.triggers(), delay }, after);
      this.action(code, 0);
      code.place(after);
    };
    random.weighted(
      [5, () => code.wait({ delay })],
      [2, () => code.wait({ triggers: this.triggers(), mustEnd })],
      [1, () => waitUntil(code, this.test(), mustEnd)],
      [1, timed],
      [0.5, () => code.wait({})],
      [events.length > 1, () => code.wait({ all: events, mustEnd })],
    );
  }

  private action(code, depth) {
    const { random, sketch, has, events } = this;
    const delay = random.pick([undefined, undefined, ticks(0), ticks(1), ticks(2)]);
    const loop = () => {
      const counter = sketch.temporary("i", 2);
      code.set(counter, literal(2, 0));
      const again = code.place();
      this.action(code, 0);
      code.set(counter, plus(read(counter), 1));
      code.jumpUnless(equals(read(counter), 2), again);
    };
    const choose = () => {
      const cell = sketch.temporary("r", 2);
      code.add({ kind: "choose", cell, below: random.pick([undefined, ticks(3), plus(resize(this.bit(), 4), 1)]) });
      code.set(random.pick(this.writable), arithmetic("add", read(cell), this.operand()));
    };
    const sampled = (term) => (has("regions") && random.chance(0.3) ? sketch.sampled(term) : term);
    random.weighted(
      [has("defer") ? 2 : 6, () => code.add({ kind: "assign", stores: random.list(1, 2, () => this.store()) })],
      [has("defer") && 6, () => code.add({ kind: "defer", stores: [this.store()] })],
      [has("transport") && 1, () => code.add({ kind: "defer", stores: [this.store()], delay })],
      [events.length && 3, () => code.add({ kind: "notify", event: random.pick(events), delay })],
      [events.length && 0.5, () => code.add({ kind: "cancel", event: random.pick(events) })],
      [3, () => sketch.check(code, `a${random.between(0, 2)}`, sampled(not(and(this.test(), this.test()))))],
      [has("print") && 1.5, () => show(code, random.pick(["a", "b"]), this.operand())],
      [has("choose") && 0.7, choose],
      [has("assume") && 0.4, () => code.add({ kind: "assume", condition: not(and(this.test(), this.test())) })],
      [depth && has("loops") && 1, loop],
      [
        depth && 2,
        () =>
          code.when(
            this.test(),
            () => this.action(code, 0),
            () => this.action(code, 0),
          ),
      ],
    );
  }
}

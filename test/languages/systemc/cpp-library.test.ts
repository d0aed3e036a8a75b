/** The library is read only as far as it is used, so a slip in it could wait for a user to find it. */
import { expect, test } from "vitest";
import { World } from "../../../src/languages/systemc/cpp/check/world.ts";
import { namedClass } from "../../../src/languages/systemc/cpp/names/resolve.ts";
import { loadParser, parseUnit, wordsOf } from "../../../src/languages/systemc/cpp/parse/index.ts";
import { library } from "../../../src/languages/systemc/library/index.ts";
import { positionOf } from "../../../src/source/span.ts";

const INSTANCES = `vector<string> deque<int> queue<int> stack<int> array<int,2> list<int> set<int> map<int,string>
  pair<int,int> unique_ptr<int> numeric_limits<short> initializer_list<int> sc_signal<sc_logic> sc_buffer<int>
  sc_in<bool> sc_out<int> sc_export<sc_mutex_if> sc_fifo<int> sc_fifo_in<int> sc_fifo_out<int>
  sc_vector<sc_in<bool>> tlm_fifo<int> tlm_analysis_port<int> tlm_transport_if<int,int>
  simple_target_socket<sc_module> simple_target_socket_tagged<sc_module> simple_initiator_socket<sc_module>
  sc_int<5> sc_uint<64> sc_bigint<70> sc_biguint<3> sc_bv<4> sc_lv<70> __part<sc_lv<70>> __part<sc_int<5>>
  __part<sc_biguint<3>> __bit<sc_bv<4>> __bit<sc_int<5>> __join<sc_int<5>,sc_bv<4>>`.split(/\s+/);

test("every function of the library that is no template can be compiled, also in some instances", async () => {
  await loadParser();
  const world = new World(library(), new Set(["register_port", "end_of_simulation", "before_end_of_elaboration"]));
  for (const name of library().names) world.demand(name);
  const file = { path: "<built-in test>", text: INSTANCES.map((type) => `using T = ${type};`).join("") };
  const instances = parseUnit(wordsOf(file), library().vocabulary, 0).map(({ type }) =>
    namedClass(type.name, world.libraryScope),
  );
  const entitiesOf = (scope) => [...scope.entities.values()].flat();
  const all = [...world.libraryScope.used.keys()].flatMap(entitiesOf);
  const plain = all.flatMap((entity) =>
    entity.kind === "type" && entity.type().kind === "class" ? entity.type() : [],
  );
  for (const type of [...plain, ...instances]) {
    type.layOut(type.core.span);
    all.push(...[type, ...type.ancestors].flatMap(({ scope }) => entitiesOf(scope)));
  }
  for (const entity of all) if (entity.kind === "function") world.functions.include(entity);
  const errors = [];
  world.functions.finish((work) => {
    try {
      work();
    } catch ({ message, diagnostic }) {
      errors.push([message, diagnostic && positionOf(diagnostic.span)]);
    }
  });
  expect(errors).toEqual([]);
  expect(world.functions.all.length).toBeGreaterThan(1000);
});

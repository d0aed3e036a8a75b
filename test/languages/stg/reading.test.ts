import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { MAX_XML_BYTES } from "../../../src/languages/stg/work.ts";
import { Random, seeds } from "../../support/random.ts";
import { graph, problemsOf, read, resultsOf } from "./support.ts";

const RICH = `# Zürich
.name rich
.inputs a top.b
.outputs c
.silent t
.mode SELFTIMED
.graph
a+/0 top.b c+/1   # a bare name is a toggle
top.b~ p@1(2)
p@1 t/2(2)
t/2 a-
c+/1 a-
a- c-
c- a+
.marking {
  < c- ,a+ > p@1 = 0 }
.end
ignored`;

const property = (name, value) => `<P><property name="${name}" value="${value}"/></P>`;
const node = (kind, ref, inner = "") => `<node class="org.workcraft.${kind}" ref="${ref}">${inner}</node>\n`;
const arc = (first, second) => node("MathConnection", "@c", `<MathConnection first="${first}" second="${second}"/>`);
const xmlOf = (nodes, kind = "Stg") => `<model class="x.${kind}"><root>\n${nodes}</root></model>`;
const archive = (xml) => zipSync({ "model.xml": strToU8(xml), meta: strToU8("") });
const RIVALS =
  node("STGPlace", "me", property("tokens", 1) + property("mutex", true)) +
  node("PageNode", "page", node("SignalTransition", "page.x+", property("signalType", "OUTPUT"))) +
  node("SignalTransition", "y+", property("signalType", "OUTPUT")) +
  arc("me", "page.x+") +
  arc("me", "y+");
const WORK = { path: "net.stg.work" };

test("all spellings of .g are read, however the file was saved", () => {
  const saved = RICH.replaceAll("\n", "\r\n");
  for (const bytes of [
    RICH,
    `\ufeff${saved}`,
    Buffer.from(saved, "latin1"),
    Buffer.from(`\ufeff${saved}`, "utf16le"),
  ]) {
    const { model, diagnostics } = read(bytes);
    expect(diagnostics).toEqual([]);
    const steps = model.processTypes[0].locations[0].transitions;
    expect(steps.map(({ statement }) => statement.text).join(" ")).toBe("a+/0 top.b c+/1 t/2 a- c-");
    expect(model.globals.filter(({ initial }) => initial.value).map(({ name }) => name)).toEqual(["<c-,a+/0>"]);
  }
});

test.for([
  [graph(".inputs a", "a+ b+", ""), "undeclared-signal 3:4"],
  [graph(".inputs a", "p q", ""), "place-to-place 3:3"],
  [graph(".inputs a", "a+ a-", "<a-,a+>"), "unknown-place 4:11"],
  [graph(".inputs a", "a+ p(0)", ""), "bad-number 3:6"],
  [graph(".inputs a", "a+ p", "p=99999"), "bad-number 4:13"],
  [graph(".inputs a", "a+ p", "<a+"), "syntax 4:11"],
  [graph(".inputs a; .outputs a", "", ""), "declared-twice 2:10"],
  [graph(".input a", "", ""), "unknown-directive 1:1"],
  [".inputs a\na+ a-", "syntax 2:1"],
  [".graph\n.marking { p", "syntax 2:10"],
  [".inputs a\n.graph\na+ a-\n.marking {}", "no-end 4:1"],
  [".inputs a\n.graph\na+ a-\n.end", "no-marking 4:1"],
  ["", "no-graph 1:1"],
  [graph(".dummy t", `t ${Array.from({ length: 5001 }, (_, at) => `p${at}`).join(" ")}`, ""), "net-too-large 3:28893"],
])("bad input %# is located", ([text, problem]) => {
  expect(problemsOf(text)).toEqual([problem]);
});

test("a .work archive gives its nested nodes and its mutex places", async () => {
  const persistence = async (nodes) => (await resultsOf(archive(xmlOf(nodes)), WORK)).outputPersistent;
  expect((await persistence(RIVALS)).verdict).toBe("holds");
  expect((await persistence(RIVALS.replace("true", "false"))).message).toMatch(/withdraws the output/);
});

test.for([
  [() => strToU8("text"), "bad-archive 1:1"],
  [() => zipSync({ other: strToU8("") }), "bad-archive 1:1"],
  [() => zipSync({ "model.xml": new Uint8Array(MAX_XML_BYTES + 1) }, { level: 0 }), "archive-too-large 1:1"],
  [() => archive(xmlOf("<node>")), "bad-xml 2:7"],
  [() => archive("<a>".repeat(100_000)), "bad-xml 1:1"],
  [() => archive(xmlOf("", "Circuit")), "not-an-stg 1:1"],
  [() => archive(xmlOf(node("Gate", "g"))), "unsupported 2:1"],
  [() => archive(xmlOf(arc("p", "q"))), "bad-node 2:1"],
])("bad archive %# is refused", ([bytes, problem]) => {
  expect(problemsOf(bytes(), WORK)).toEqual([problem]);
});

test("damaged files give a model or a located error, and never throw", () => {
  const pieces = [...'<>{}(),=#/+-~!.@0 \n"&', ".graph", ".marking", ".end", "a", "/1", "__proto__"];
  for (const seed of seeds(900)) {
    const random = new Random(seed);
    const isWork = seed % 3 === 0;
    let text = isWork ? xmlOf(RIVALS) : RICH;
    for (let edits = random.between(1, 3); edits > 0; edits--) {
      const at = random.between(0, text.length);
      text =
        text.slice(0, at) + (random.chance(0.7) ? random.pick(pieces) : "") + text.slice(at + random.between(0, 4));
    }
    const content = isWork ? archive(text) : text;
    if (isWork && seed % 2 === 0) content[random.between(0, content.length - 1)] = random.between(0, 255);
    const { model, diagnostics, writers } = read(content, isWork ? WORK : {});
    expect(model === undefined, text).toBe(diagnostics.some(({ severity }) => severity === "error"));
    for (const { span } of diagnostics) expect(span.start).toBeLessThanOrEqual(span.file.text.length);
    if (writers) expect(writers.promela() + writers.dot()).toMatch(/proctype[\s\S]*digraph/);
  }
});

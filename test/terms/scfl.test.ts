import { expect, test } from "vitest";
import { scfl } from "./support.ts";

const { run, refusal, decide, searched } = scfl;
const HEAD = "var x = 0, y = 0 comm put | get -> pass\n";

test.each([
  ["block {put, get} (put: x = y + 1 || get: y = x + 2); x = x * 10 + y", "pass aa(x,12)"],
  ["hide {put} (put: x = 1; get: y = x)", "tau get"],
  ["watch (x) y = 1 || delay(2); x = 010", "delay(2) tau aa(x,8) aa(y,1)"],
  ["watch (x) y = 1 timeout(3) y = time", "delay(3) aa(y,3)"],
  ["(delay(1); delay(5)) timeout(3) y = 2", "delay(1) tau delay(5) tau"],
  ["(x = 1; delay(5)) watchdog(3) y = time", "aa(x,1) delay(3) aa(y,3)"],
  ["(cancel; delay(5)) watchdog(3) y = 1", "tau delay(5) tau"],
  ["group (x = 3; y = x + 1)", "aa(x,3) aa(y,4)"],
  ["x = 2; delay(x + 1)", "aa(x,2) delay(3) tau"],
  ["Copy(x, y); Copy(y, x)", "aa(x,1) aa(y,2)"],
])("%s does %s", (term, labels) => {
  const outcome = run(`${HEAD} proc Copy(to, from) = to = from + 1 init ${term}`);
  expect([outcome.labels.join(" "), outcome.ending]).toEqual([labels, "finished"]);
});

test.each([
  ["block {put} put: x = 1 || delay(1)", "deadlock", "violated"],
  ["emit (x == 0) (x = 1; y = 1)", "deadlock", "violated"],
  ["*watch (x) y = 1", "deadlock", "holds"],
  ["wait; x = 1 || delay(2); assert (x) skip", "assertions", "violated"],
  ["urgent (wait; x = 1) || delay(2); assert (x) skip", "assertions", "holds"],
  ["group (x = 1; x = 0) || assert (x == 0) skip", "assertions", "holds"],
])("a search of %s finds that %s: %s", async (term, name, verdict) => {
  expect(await searched(`${HEAD} init ${term}`, name)).toBe(verdict);
});

test.each([
  ["P || Q ~ (P ||_ Q) [] (Q ||_ P) [] (P | Q)", "holds"],
  ["P || Q ~ (P ||_ Q) [] (Q ||_ P)", "violated"],
  ["P timeout(0) Q ~ Q", "holds"],
  ["*P ~ skip [] P; *P", "holds"],
  ["block {put} P ~ deadlock", "holds"],
  ["hide {put} P ~ skip; y = 0", "violated"],
  ["put: x = 1 ~ put: y = 1", "violated"],
])("%s: %s", async (pair, verdict) => {
  const text = `${HEAD} proc P = put: x = 1; y = 0 proc Q = get: y = x check ${pair}`;
  expect(await decide(text)).toMatchObject({ verdict });
});

test.each([
  ["var x proc P(a, b) = a = b init P(x)", "1:33: 'P' takes 2 variables, not 1"],
  ["proc P(a, a) = skip", "1:11: 'a' is declared twice"],
  ["proc P(a) = b = a init skip", "1:13: there is no variable 'b'"],
  ["comm a | b -> c comm b | a -> d", "1:22: 'b | a' is declared twice"],
  ["proc P = skip timeout(0) P", "1:26: 'P' is called again before any step is taken"],
  ["var x init group *x = 1", "1:12: a group that is verified has no loop, and up to 10000 ways of 200 steps"],
])("%s is refused", (text, message) => {
  expect(refusal(text)).toBe(message);
});

/** The statements of StmtFSM. */
import { unsupported } from "../problem.ts";
import type { Expression, Step } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseAction, parseExpression } from "./expressions.ts";

export function parseStep(cursor: Cursor): Step {
  return cursor.nested((): Step => {
    const { text, kind, span } = cursor.token;
    const test = (): Expression => cursor.bracketed(() => parseExpression(cursor));
    const action = (): Step => ({ kind: "do", span: cursor.token.span, action: parseAction(cursor) });
    const round = (): Step => ({ kind: "round", body: parseStep(cursor), span });
    if (text === "return") unsupported("'return' in a state machine", span);
    if (text === "break" || text === "continue") {
      cursor.next();
      cursor.expect(";");
      return { kind: text, span };
    }
    if (text === "seq" || text === "par") {
      cursor.next();
      const steps = cursor.until(`end${text}`, () => (cursor.take(";") ? [] : [parseStep(cursor)]));
      return { kind: text, steps: steps.flat(), span };
    }
    if (cursor.take("if"))
      return {
        kind: "if",
        test: test(),
        yes: parseStep(cursor),
        no: cursor.take("else") ? parseStep(cursor) : undefined,
        span,
      };
    if (text === "while" || text === "repeat") {
      cursor.next();
      return { kind: text, test: test(), body: round(), span };
    }
    if (cursor.take("for")) {
      cursor.expect("(");
      const first = action();
      const condition = cursor.expect(";") && parseExpression(cursor);
      const next = cursor.expect(";") && action();
      const body: Step = { kind: "seq", steps: [cursor.expect(")") && round(), next], span };
      return { kind: "seq", steps: [first, { kind: "while", test: condition, body, span }], span };
    }
    const step = action();
    if (!cursor.take(";") && kind !== "keyword") cursor.expect(";");
    return step;
  });
}

/** The library. All that it exports keeps working in later releases. */
import { type CheckOptions, validate } from "./node/options.ts";
import { type Report, reportOf } from "./node/report.ts";
import { Session } from "./node/session.ts";
import { openLanguage } from "./service/languages.ts";

export type { CheckOptions, Progress } from "./node/options.ts";
export type { DiagnosticReport, PropertyReport, Report, ViolationReport } from "./node/report.ts";

/**
 * Verifies the properties of the model in a file, and gives the report that `weft check --json` prints. What is wrong
 * with the model is in the report; only a wrong option rejects the promise.
 */
export async function check(file: string, options: CheckOptions = {}): Promise<Report> {
  if (typeof file !== "string") throw new TypeError("check takes the path of a model");
  validate(options);
  await openLanguage(file, options.language);
  const session = new Session(file, options);
  try {
    await session.run();
    return reportOf(session);
  } finally {
    session.close();
  }
}

/** Reads the abstraction of a model from options, from its comments, and from files of domains. */
import { abstracted } from "../abstraction/abstract.ts";
import type { Subject } from "../abstraction/answer.ts";
import type { Factor } from "../abstraction/domains.ts";
import { abstractionOf } from "../abstraction/groups.ts";
import { readDomains } from "../abstraction/own.ts";
import { Refusal, unlessRefused } from "../abstraction/refusal.ts";
import { type Request, readRequests, requestsIn } from "../abstraction/requests.ts";
import type { Claim, Model } from "../model/model.ts";
import { Slots } from "../model/slots.ts";
import { languageOf } from "../service/languages.ts";
import { decodeSource, isBinary } from "../source/decode.ts";
import { type Diagnostic, hasErrors } from "../source/diagnostic.ts";
import { preprocess } from "../source/preprocess.ts";
import type { SourceFile } from "../source/span.ts";
import { nodeHost } from "./host.ts";
import { errorIn, type Input, type Loaded } from "./load.ts";
import type { CheckOptions } from "./options.ts";

const USUAL_ROUNDS = 20;

function domainFile(path: string): SourceFile | Diagnostic {
  const bytes = nodeHost.readFile(path);
  const file = "problem" in bytes ? undefined : decodeSource(path, bytes);
  if (file && !isBinary(file)) return file;
  const problem = "problem" in bytes ? bytes.problem : "it is a binary file, not text";
  return errorIn(path, "unreadable-file", `cannot read '${path}': ${problem}`);
}

/** The texts follow the model, so that the macros of one in Promela are defined. Throws `Refusal`. */
function readAll(
  { file, language = languageOf(file)?.name ?? "promela", defines, includeFolders }: Input,
  { domains = [], trustDomains = false }: CheckOptions,
  texts: readonly SourceFile[],
  found: Diagnostic[],
): Request[] {
  const opened = domains.map(domainFile);
  const sources = opened.filter((each) => "text" in each);
  const append = [...sources, ...texts];
  const host = language === "promela" ? nodeHost : { readFile: () => new Uint8Array() };
  const read = preprocess(file, host, { defines, includeFolders, append, cKeywords: ["c_code", "c_decl"] });
  found.push(
    ...opened.filter((each) => "code" in each),
    ...read.diagnostics.filter(({ severity }) => severity === "error"),
  );
  if (hasErrors(found)) return [];
  const own: Factor[] = [];
  for (const [index, source] of sources.entries()) readDomains(source, read.appended[index]!, own, trustDomains, found);
  return texts.flatMap((text, index) => readRequests(text, read.appended[sources.length + index]!, own));
}

/** What is wrong with the files of domains. If there are none, the input's own file is taken for one. */
export function checkDomains(input: Input, options: CheckOptions): Diagnostic[] {
  const found: Diagnostic[] = [];
  const domains = options.domains ?? [input.file];
  const outcome = unlessRefused(() => readAll(input, { ...options, domains }, [], found));
  return outcome instanceof Refusal ? [...found, outcome.diagnostic] : found;
}

/** Gives nothing if no abstraction is asked for, or if it adds an error to `diagnostics`. */
export function subjectOf(
  { model, files }: Pick<Loaded, "model" | "files">,
  input: Input,
  options: CheckOptions,
  diagnostics: Diagnostic[],
): Subject | undefined {
  const { abstract = [], domains = [], refine = USUAL_ROUNDS, join } = options;
  const texts = [...files.flatMap(requestsIn), ...abstract.map((text) => ({ path: "<--abstract>", text }))];
  if (!model || texts.length + domains.length === 0) return undefined;
  const found: Diagnostic[] = [];
  const subject = unlessRefused(() => {
    const ruled = model.properties?.find(({ rule }) => rule);
    if (ruled) throw new Refusal("cannot-abstract", "abstraction does not work with this language", ruled.span);
    const requests = readAll(input, options, texts, found);
    const slots = new Slots(model);
    return requests.length > 0 ? { slots, abstraction: abstractionOf(slots, requests), refine, join } : undefined;
  });
  if (subject instanceof Refusal) found.push(subject.diagnostic);
  diagnostics.push(...found);
  return subject instanceof Refusal || hasErrors(found) ? undefined : subject;
}

/** The abstract model, with the given claims. Only options ask for one here: a comment is meant for checks. */
export function abstractModel(
  loaded: Pick<Loaded, "model" | "files">,
  input: Input,
  options: CheckOptions,
  claims: readonly Claim[],
  diagnostics: Diagnostic[],
): Model | undefined {
  if (!options.abstract?.length) return loaded.model;
  const subject = subjectOf(loaded, input, options, diagnostics);
  const made = subject && unlessRefused(() => abstracted(subject, claims));
  if (made instanceof Refusal) diagnostics.push(made.diagnostic);
  return made instanceof Refusal ? undefined : made?.model;
}

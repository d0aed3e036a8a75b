/** `weft lsp`: the language service, behind the Language Server Protocol. */
import { statSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import * as lsp from "vscode-languageserver/node";
import { nodeHost } from "../../node/host.ts";
import { languageOf, type Settings } from "../../service/languages.ts";
import { LanguageService, type Refusal } from "../../service/service.ts";
import type { Host } from "../../source/host.ts";
import { modelsIn } from "./folders.ts";
import { completionOf, diagnosticOf, flatSymbolsOf, hoverOf, offsetOf, rangeOf, symbolOf, Uris } from "./protocol.ts";

/** Long enough to gather a burst of edits, and too short to notice. */
const PAUSE_MILLISECONDS = 15;

export function runServer(version: string, flags: Settings): void {
  const connection = lsp.createConnection(process.stdin, process.stdout);
  new Server(connection, version, flags);
  connection.listen();
}

class Server {
  private readonly service = new LanguageService({ readFile: plainFile });
  private readonly uris = new Uris();
  /** The open documents, by URI. */
  private readonly documents = new Map<string, { version: number; readonly languageId: string }>();
  /** Those whose diagnostics may be out of date, the most urgent first. */
  private stale: string[] = [];
  private timer: NodeJS.Timeout | undefined;
  private client: lsp.ClientCapabilities = {};
  private folders: string[] = [];

  constructor(
    private readonly connection: lsp.Connection,
    version: string,
    private readonly flags: Settings,
  ) {
    connection.onInitialize((params) => ({
      capabilities: this.initialise(params),
      serverInfo: { name: "weft", version },
    }));
    this.followChanges();
    this.answerQuestions();
  }

  private initialise({
    capabilities,
    workspaceFolders,
    rootUri,
    initializationOptions,
  }: lsp.InitializeParams): lsp.ServerCapabilities {
    this.client = capabilities;
    this.folders = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map((uri) =>
      this.uris.pathOf(uri),
    );
    this.configure(initializationOptions);
    return {
      textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Full, save: true },
      definitionProvider: true,
      referencesProvider: true,
      documentHighlightProvider: true,
      hoverProvider: true,
      completionProvider: { triggerCharacters: [".", "@"] },
      documentSymbolProvider: true,
      renameProvider: capabilities.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    };
  }

  /** The client's settings come after those of the command line. Its folders are relative to the workspace. */
  private configure(given: unknown): void {
    const listed = (name: keyof Settings): string[] => {
      const list = (given as Record<string, unknown> | null | undefined)?.[name];
      return Array.isArray(list) ? list.filter((item) => typeof item === "string") : [];
    };
    const { defines = [], includeFolders = [] } = this.flags;
    this.service.configure({
      defines: [...defines, ...listed("defines")],
      includeFolders: [
        ...includeFolders.map((folder) => resolve(folder)),
        ...listed("includeFolders").map((folder) => resolve(this.folders[0] ?? ".", folder)),
      ],
    });
  }

  private followChanges(): void {
    const { connection, service, uris, documents } = this;
    connection.onDidOpenTextDocument(({ textDocument: { uri, text, version, languageId } }) => {
      documents.set(uri, { version, languageId });
      service.open(uris.pathOf(uri), text);
      this.findModels();
      this.checkSoon(uri);
    });
    connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
      const document = documents.get(uri);
      if (!document) return;
      const path = uris.pathOf(uri);
      document.version = version;
      for (const change of contentChanges) service.open(path, changed(service.textOf(path), change));
      this.checkSoon(uri);
    });
    connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
      documents.delete(uri);
      service.close(uris.pathOf(uri));
      connection.sendDiagnostics({ uri, diagnostics: [] });
      this.checkSoon();
    });
    const lookAgain = (): void => {
      this.findModels();
      this.checkSoon();
    };
    connection.onDidSaveTextDocument(lookAgain);
    connection.onDidChangeWatchedFiles(lookAgain);
    connection.onDidChangeConfiguration(({ settings }) => {
      if (settings?.weft) this.configure(settings.weft);
      this.checkSoon();
    });
  }

  private answerQuestions(): void {
    const { connection, service, uris } = this;
    const at = ({ textDocument, position }: lsp.TextDocumentPositionParams): [string, number] => {
      const path = uris.pathOf(textDocument.uri);
      return [path, offsetOf(service.textOf(path), position)];
    };
    connection.onDefinition((params) => service.definition(...at(params)).map((span) => uris.locationOf(span)));
    connection.onReferences((params) =>
      service
        .references(...at(params))
        .filter(({ declares }) => !declares || params.context?.includeDeclaration !== false)
        .map(({ span }) => uris.locationOf(span)),
    );
    connection.onDocumentHighlight((params) =>
      service.highlights(...at(params)).map((span) => ({ range: rangeOf(span) })),
    );
    connection.onHover((params) => {
      const hover = service.hover(...at(params));
      const asMarkdown = this.client.textDocument?.hover?.contentFormat?.includes("markdown") ?? false;
      return hover && hoverOf(hover, this.documents.get(params.textDocument.uri)?.languageId ?? "", asMarkdown);
    });
    connection.onCompletion((params) => service.completions(...at(params)).items.map(completionOf));
    connection.onDocumentSymbol(({ textDocument }) => {
      const outline = service.outline(uris.pathOf(textDocument.uri));
      const showsTree = this.client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport;
      return showsTree ? outline.map(symbolOf) : flatSymbolsOf(outline, uris);
    });
    connection.onPrepareRename((params) => rangeOf(granted(service.renameable(...at(params))).span));
    connection.onRenameRequest((params) => {
      // A model that has come since the last look must not be left with the old name.
      this.findModels();
      const changes: Record<string, lsp.TextEdit[]> = {};
      for (const span of granted(service.rename(...at(params), params.newName)).spans) {
        const { uri, range } = uris.locationOf(span);
        changes[uri] ??= [];
        changes[uri].push({ range, newText: params.newName });
      }
      return { changes };
    });
  }

  private findModels(): void {
    const beside = [...this.documents.keys()].map((uri) => dirname(this.uris.pathOf(uri)));
    this.service.setWorkspace(modelsIn([...beside, ...this.folders].filter(isAbsolute)));
  }

  /** Any open document may include the one that changed, or be included by it. */
  private checkSoon(...first: string[]): void {
    this.stale = [...new Set([...first, ...this.documents.keys()])];
    this.timer ??= setTimeout(() => this.checkNext(), PAUSE_MILLISECONDS);
  }

  /** One at a time, so that requests and edits are heard in between. */
  private async checkNext(): Promise<void> {
    const uri = this.stale.shift();
    this.timer = this.stale.length > 0 ? setTimeout(() => this.checkNext()) : undefined;
    const document = uri === undefined ? undefined : this.documents.get(uri);
    if (uri === undefined || !document) return;
    try {
      await languageOf(this.uris.pathOf(uri))?.open?.();
      if (!this.documents.has(uri)) return;
      const diagnostics = this.service.diagnostics(this.uris.pathOf(uri)).map((each) => diagnosticOf(each, this.uris));
      this.connection.sendDiagnostics({ uri, version: document.version, diagnostics });
    } catch (error) {
      this.connection.console.error(`This is a fault in Weft, not in the model: ${(error as Error).stack}`);
    }
  }
}

/** Reading a pipe would hold the server up, or take the bytes of its own client. */
function plainFile(path: string): ReturnType<Host["readFile"]> {
  try {
    if (statSync(path).isFIFO()) return { problem: "it is a pipe, not a file" };
  } catch {
    // The host says what is wrong.
  }
  return nodeHost.readFile(path);
}

/** The server asks for whole texts, but takes ranges too. */
function changed(text: string, change: lsp.TextDocumentContentChangeEvent): string {
  if (!("range" in change) || !change.range) return change.text;
  return text.slice(0, offsetOf(text, change.range.start)) + change.text + text.slice(offsetOf(text, change.range.end));
}

function granted<Answer extends object>(answer: Answer | Refusal): Answer {
  if ("problem" in answer) throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, answer.problem);
  return answer;
}

/**
 * The workbench's server. It listens on loopback only, and answers a request only if its path starts with the run's
 * token, its Host is this server (against DNS rebinding), and its Origin, if any, is the page's own.
 */
import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Opening } from "../data/disk.ts";
import { runOrderFrom } from "../data/experiment.ts";
import { projectFrom } from "../data/project.ts";
import { Checks, type Powers } from "./checks.ts";
import type { Folder } from "./folder.ts";

export interface ServerOptions {
  readonly folder: Folder;
  readonly page: string;
  readonly opening: Pick<Opening, "file" | "options">;
  /** The script of the process that runs a check. */
  readonly checker: string;
  readonly powers: Powers;
  readonly port: number;
}

export interface Served {
  readonly address: string;
  /** Leads to the address once. It is for a browser's command line, which other users of the machine can read. */
  readonly ticket: string;
  close(): void;
}

const MAX_BODY_BYTES = 64 * 2 ** 20;
const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy": "frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
};

class Refused extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const secret = (): string => randomBytes(18).toString("hex");

function isSecret(given: string, wanted: string | undefined): boolean {
  const [one, other] = [Buffer.from(given), Buffer.from(wanted ?? "")];
  return other.length > 0 && one.length === other.length && timingSafeEqual(one, other);
}

export async function serve({ folder, page, opening, checker, powers, port: wanted }: ServerOptions): Promise<Served> {
  const token = secret();
  let ticket: string | undefined = secret();
  const checks = new Checks(checker, folder.root, powers);
  const served = page.replace('<meta name="weft" content="static">', '<meta name="weft" content="served">');
  const opened: Opening = { ...opening, folder: folder.root, run: secret() };

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const { host = "", origin } = request.headers;
    // The port is not compared, so that it can be forwarded from another number.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host)) throw new Refused(403, "Weft serves this machine only.");
    if (origin === undefined ? request.method !== "GET" : origin !== `http://${host}`)
      throw new Refused(403, "Weft answers only its own page.");
    const [, key = "", route] = /^\/([^/?]*)([^?]*)/.exec(request.url ?? "") ?? [];
    const usesTicket = isSecret(key, ticket);
    if (!usesTicket && !isSecret(key, token)) throw new Refused(403, "Open the address that 'weft open' printed.");
    if (usesTicket) ticket = undefined;
    if (usesTicket || route === "") return response.writeHead(303, { Location: `/${token}/` }).end();
    if (request.method === "GET" && route === "/") return send(response, 200, "text/html", served);
    if (request.method !== "POST") throw new Refused(404, "There is no such page.");
    const body = await bodyOf(request);
    const reply = (value: unknown): void => send(response, 200, "application/json", JSON.stringify(value));
    const text = (name: string): string => (typeof body[name] === "string" ? body[name] : bad(name));
    switch (route) {
      case "/opening":
        return reply(opened);
      case "/list":
        return reply(folder.list());
      case "/read":
        return reply(folder.read(text("path")));
      case "/save":
        return reply(folder.save(text("path"), text("text"), body.version === undefined ? undefined : text("version")));
      case "/check":
        return checks.start(text("id"), projectFrom(body) ?? bad("files"), response);
      case "/run":
        return reply(await checks.run(runOrderFrom(body) ?? bad("project"), response));
      case "/cancel":
        return reply(checks.cancel(text("id")));
      default:
        throw new Refused(404, "There is no such page.");
    }
  }

  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    handle(request, response).catch((error: Error) => {
      if (response.headersSent) response.destroy();
      else send(response, error instanceof Refused ? error.status : 500, "text/plain", `${error.message}\n`);
    });
  });
  await once(server.listen(wanted, "127.0.0.1"), "listening");
  const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    address: `${base}/${token}/`,
    ticket: `${base}/${ticket}`,
    close() {
      checks.killAll();
      server.close();
      server.closeAllConnections();
    },
  };
}

function bad(field: string): never {
  throw new Refused(400, `The field '${field}' is missing or damaged.`);
}

function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { "Content-Type": `${type}; charset=utf-8` }).end(body);
}

async function bodyOf(request: IncomingMessage): Promise<Record<string, unknown>> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of request) {
    size += piece.length;
    if (size <= MAX_BODY_BYTES) pieces.push(piece);
  }
  if (size > MAX_BODY_BYTES) throw new Refused(413, `A request may have ${MAX_BODY_BYTES / 2 ** 20} MiB at most.`);
  try {
    return Object(JSON.parse(Buffer.concat(pieces).toString()));
  } catch {
    throw new Refused(400, "The request is not JSON.");
  }
}

import { chmodSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { Folder } from "../../src/apps/workbench/server/folder.ts";
import { serve } from "../../src/apps/workbench/server/server.ts";
import { builtProgram, folderWith } from "../support/program.ts";
import { ENDLESS, RACE, startServer } from "./support.ts";

const weft = builtProgram();
const OUTSIDE = "it is outside the opened folder";

/** Unlike `fetch`, it may set any header. */
function send(address, route, body?, headers = {}) {
  const { origin } = new URL(address);
  const options = { method: body ? "POST" : "GET", headers: { ...(body && { origin }), ...headers } };
  for (const [name, value] of Object.entries(headers)) if (value === undefined) delete options.headers[name];
  return new Promise((resolve, reject) => {
    const call = request(address + route, options, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, headers: response.headers, text });
    });
    call.on("error", reject).end(typeof body === "object" ? JSON.stringify(body) : body);
  });
}

async function eventsOf(address, project) {
  const { text } = await send(address, "check", { id: "1", files: [], ...project });
  return text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** An opened folder, `inner`, with a secret beside it and links that lead there. */
function fenced() {
  const outer = folderWith({ "inner/m.pml": RACE, "secret.h": "byte secret;\n", "inner-too/x.h": "" });
  const inner = join(outer, "inner");
  symlinkSync(join(outer, "secret.h"), join(inner, "link.h"));
  symlinkSync(outer, join(inner, "up"));
  symlinkSync(join(outer, "new.h"), join(inner, "dangling.h"));
  return { outer, inner, folder: new Folder(inner) };
}

describe("the server", () => {
  async function served() {
    const root = folderWith({ "m.pml": RACE });
    const settings = { page: "page", opening: { options: {} }, checker: "", powers: {}, port: 0 };
    const server = await serve({ folder: new Folder(root), ...settings });
    onTestFinished(server.close);
    return { ...server, root, base: `${new URL(server.address).origin}/` };
  }

  test("answers only with the run's token, its own Host and its own Origin", async () => {
    const { address, base, root } = await served();
    const save = { path: "new.pml", text: "" };
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{36}\/$/);
    const refused = [
      await send(base, ""),
      await send(base, "save", save),
      await send(base, `${"0".repeat(36)}/save`, save),
      await send(address, "", undefined, { host: "rebound.test" }),
      await send(address, "save", save, { host: "localhost.test", origin: "http://localhost.test" }),
      await send(address, "save", save, { origin: "http://localhost:1" }),
      await send(address, "save", save, { origin: "null" }),
      await send(address, "save", save, { origin: undefined }),
    ];
    expect(refused.map(({ status }) => status)).toEqual(refused.map(() => 403));
    expect(readdirSync(root)).toEqual(["m.pml"]);
    expect(await send(address, "")).toMatchObject({ status: 200, text: "page" });
    expect((await send(address, "save", save)).status).toBe(200);
    expect(readdirSync(root)).toEqual(["m.pml", "new.pml"]);
  });

  test("lets the browser's ticket in once", async () => {
    const { address, ticket } = await served();
    expect(await send(ticket, "")).toMatchObject({ status: 303, headers: { location: new URL(address).pathname } });
    expect((await send(ticket, "")).status).toBe(403);
  });

  test("outlives bad requests", async () => {
    const { address } = await served();
    for (const [route, body] of [
      ["read", "{"],
      ["read", "null"],
      ["read", { path: 1 }],
      ["save", { path: "m.pml" }],
      ["check", { id: "1", main: "m.pml", files: [null] }],
      ["run", { project: 5 }],
    ])
      expect((await send(address, route, body)).status).toBe(400);
    expect((await send(address, "other", {})).status).toBe(404);
    expect(JSON.parse((await send(address, "read", { path: "a\0b" })).text)).toHaveProperty("problem");
    expect(JSON.parse((await send(address, "read", { path: "m.pml" })).text).text).toBe(RACE);
  });
});

describe("the folder", () => {
  test("is not left, by a path or by a link", () => {
    const { outer, folder } = fenced();
    for (const path of [
      "../secret.h",
      join(outer, "secret.h"),
      "link.h",
      "up/secret.h",
      "up/new.h",
      "../inner-too/x.h",
    ]) {
      expect(folder.read(path), path).toMatchObject({ problem: OUTSIDE });
      expect(folder.save(path, "mine", undefined), path).toMatchObject({ problem: OUTSIDE });
    }
    expect(folder.save("dangling.h", "mine", undefined)).toHaveProperty("problem");
    expect(readdirSync(outer)).toEqual(["inner", "inner-too", "secret.h"]);
    expect(readFileSync(join(outer, "secret.h"), "utf8")).toBe("byte secret;\n");
    expect(folder.list().paths).toEqual(["m.pml"]);
  });

  test("does not overwrite what the caller has not seen", () => {
    const root = folderWith({ "m.pml": "one" });
    const folder = new Folder(root);
    const { version } = folder.read("m.pml");
    writeFileSync(join(root, "m.pml"), "two");
    const { conflict } = folder.save("m.pml", "three", version);
    expect(conflict.text).toBe("two");
    expect(folder.save("m.pml", "three", undefined)).toEqual({ conflict });
    expect(folder.save("m.pml", "three", conflict.version)).toEqual({ version: folder.read("m.pml").version });
    expect(folder.read("m.pml").text).toBe("three");
  });

  test("saves by replacing the file whole, through a link and with its permissions", () => {
    const root = folderWith({ "real ä.pml": "one" });
    const path = join(root, "real ä.pml");
    chmodSync(path, 0o640);
    symlinkSync("real ä.pml", join(root, "link.pml"));
    const [folder, before] = [new Folder(root), statSync(path)];
    folder.save("link.pml", "two", folder.read("link.pml").version);
    expect(readFileSync(path, "utf8")).toBe("two");
    expect(statSync(path).ino).not.toBe(before.ino);
    expect(statSync(path).mode).toBe(before.mode);
    expect(readdirSync(root)).toEqual(["link.pml", "real ä.pml"]);
  });

  test.each([
    ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["CR", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
    ["a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["Latin-1", (text) => Buffer.from(text, "latin1")],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["big-endian UTF-16 with no mark", (text) => Buffer.from(text, "utf16le").swap16()],
  ])("keeps %s", (_, encode) => {
    const root = folderWith({ "m.pml": encode("/* café */\nbyte a;\n") });
    const folder = new Folder(root);
    const { text, version } = folder.read("m.pml");
    expect(text).toBe("/* café */\nbyte a;\n");
    folder.save("m.pml", `${text}/* naïve */\n`, version);
    expect(readFileSync(join(root, "m.pml"))).toEqual(encode("/* café */\nbyte a;\n/* naïve */\n"));
  });

  test("turns to UTF-8 for text that Latin-1 cannot hold, and leaves binary files alone", () => {
    const root = folderWith({ "m.pml": Buffer.from("é", "latin1"), "a.out": Buffer.from([127, 0, 1]) });
    const folder = new Folder(root);
    folder.save("m.pml", "é 猫", folder.read("m.pml").version);
    expect(readFileSync(join(root, "m.pml"), "utf8")).toBe("é 猫");
    expect(folder.save("a.out", "text", undefined)).toEqual({ problem: "it is a binary file, not text" });
  });
});

describe("weft open", () => {
  test("checks unsaved text, includes nothing from outside, and writes no file", async () => {
    const { inner, outer } = fenced();
    const { address, stop } = await startServer(weft, inner, "m.pml");
    const { finding } = (await eventsOf(address, { main: "m.pml" })).find(({ kind }) => kind === "finding");
    expect(finding).toMatchObject({ verdict: "violated", examples: [{ message: "assert(count == 2) failed" }] });
    for (const [name, includeFolders] of [["../secret.h"], ["link.h"], ["secret.h", [outer]]]) {
      const files = [{ path: "m.pml", text: `#include <${name}>\n${RACE}` }];
      const events = await eventsOf(address, {
        main: "m.pml",
        files,
        options: { includeFolders: includeFolders ?? ["."] },
      });
      expect(events[1].problems[0].message).toContain(OUTSIDE);
      expect(JSON.stringify(events)).not.toContain("byte secret");
    }
    expect(readdirSync(inner)).toEqual(["dangling.h", "link.h", "m.pml", "up"]);
    expect(await stop()).toBe(0);
  });

  test("runs no embedded C because a request says so", async () => {
    const root = folderWith({ "m.pml": 'active proctype p() { c_code { fopen("ran", "w"); } }\n' });
    const { address } = await startServer(weft, root);
    const events = await eventsOf(address, {
      main: "m.pml",
      allowC: true,
      powers: { allowC: true },
      options: { allowC: true },
    });
    expect(events.map(({ kind }) => kind)).toEqual(["read", "problems", "end"]);
    expect(events[1].problems).toMatchObject([{ code: "embedded-c" }]);
    expect(existsSync(join(root, "ran"))).toBe(false);
  });

  test("reports a limit as inconclusive", async () => {
    const { address } = await startServer(weft, folderWith({ "m.pml": ENDLESS }));
    const events = await eventsOf(address, { main: "m.pml", options: { time: 0.2 } });
    expect(events.find(({ finding }) => finding).finding).toMatchObject({
      verdict: "inconclusive",
      reason: "time limit",
    });
  });

  test.each([
    [["gone/m.pml"], "cannot open 'gone/m.pml': no such file"],
    [["m.pml", "--folder", "sub"], "'m.pml' is outside"],
    [["sub/m.pml", "-I", "."], "name a folder that holds both with --folder"],
    [["--port", "http"], "--port takes a number"],
    [["--static", "sub"], "another page is in the way"],
  ])("refuses %j", (args, message) => {
    const root = folderWith({ "m.pml": RACE, "sub/m.pml": RACE, "sub/index.html": "mine" });
    expect(weft.run(root, "open", "--no-browser", ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe("weft check --html", () => {
  test("keeps the exit code and the JSON", () => {
    const root = folderWith({ "m.pml": RACE });
    expect(weft.json(root, "check", "m.pml", "--html", "out/r.html")).toMatchObject({ status: 1, verdict: "violated" });
    expect(readFileSync(join(root, "out/r.html"), "utf8")).toContain("assert(count == 2) failed");
  });

  test("does not write over a model", () => {
    const root = folderWith({ "a.pml": RACE, "b.pml": RACE });
    const { status, diagnostics } = weft.json(root, "check", "--html", "a.pml", "b.pml");
    expect([status, diagnostics.at(-1).code]).toEqual([2, "report-not-written"]);
    expect(readFileSync(join(root, "a.pml"), "utf8")).toBe(RACE);
  });
});

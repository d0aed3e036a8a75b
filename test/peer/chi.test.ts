/** Spin's verdicts on the exports of the finite cases of Chi. */
import { execSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ANSWERS } from "../languages/chi/answers.ts";
import { builtProgram, folderWith, ROOT } from "../support/program.ts";

const weft = builtProgram();
const CASES = join(ROOT, "..", "shared", "cases", "chi");

test.each(ANSWERS.filter(({ params }) => params[0] !== "N=5"))(
  "Spin agrees on $name $params",
  ({ name, params, holds, fails }) => {
    const { stdout, stderr } = weft.run(
      CASES,
      "export",
      `${name}.chi`,
      "--to",
      "promela",
      ...params.flatMap((each) => ["--param", each]),
    );
    const cwd = folderWith({ "m.pml": stdout });
    // A name that is a keyword of Promela gets a suffix.
    const exported = new Map(
      [...stdout.matchAll(/^ltl (\w+)/gm)].map(([, claim]) => [claim.replace(/^never_.?$/, "never"), claim]),
    );
    const claims = [...exported.keys()];
    const left = [...holds, ...Object.keys(fails)].filter((each) => each !== "deadlock" && !claims.includes(each));
    for (const each of left) expect(stderr).toContain(`'${each}' is not exported`);
    const run = (command) => execSync(command, { cwd, encoding: "utf8", stdio: "pipe" });
    const isViolated = (flags) => {
      const output = run(`./pan -w20 -m200000 ${flags}`);
      expect(output).not.toContain("too small");
      return !output.includes("errors: 0");
    };
    run("spin -a m.pml && cc -w -DNOCLAIM -o pan pan.c");
    const failing = isViolated("") ? ["deadlock"] : [];
    if (claims.length > 0) run("cc -w -o pan pan.c");
    failing.push(...claims.filter((claim) => isViolated(`-a -N ${exported.get(claim)}`)));
    expect(failing).toEqual(Object.keys(fails).filter((each) => !left.includes(each)));
  },
);

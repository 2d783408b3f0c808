import { spawnSync } from "node:child_process";
import { chmodSync, chownSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { CLI, folderWith, npy } from "../../support/cli.js";

const PROBLEM = JSON.stringify({ cost: [[2]], marginals: [[3], [3]], axes: ["ID", "to"] });
const PLAN = '"ID",to,amount\n0,0,3\n';

function shellWith(files) {
  const { folder, axial } = folderWith({ "p.json": PROBLEM, ...files });
  const shell = (line) =>
    spawnSync("bash", ["-c", line.replace("axial", `"${process.execPath}" "${CLI}"`)], {
      cwd: folder,
      encoding: "utf8",
    });
  const at = (name) => join(folder, name);
  return { folder, axial, shell, at, read: (name) => readFileSync(at(name), "utf8") };
}

describe("--out", () => {
  test("never replaces what standard input reads", () => {
    const { shell, read } = shellWith({});
    expect(shell("axial solve - --out p.json < p.json")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("would replace an input"),
    });
    expect(read("p.json")).toBe(PROBLEM);
  });

  test.each(["--out /dev/stdout >> log", "--out /dev/stderr 2>> log", "--out /dev/fd/3 3>> log", "--out log >> log"])(
    "appends with %s",
    (tail) => {
      const { shell, read } = shellWith({ log: "earlier\n" });
      expect(shell(`axial solve p.json ${tail}`).status).toBe(0);
      expect(read("log").startsWith("earlier\n") && read("log").endsWith(PLAN)).toBe(true);
    },
  );

  test.each(["plan.xlsm", "plan.xls", "plan.ODS"])("leaves %s as it is", (name) => {
    const { axial, read } = shellWith({ [name]: "macros" });
    expect(axial(`solve p.json --out ${name}`)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(".xlsx or .csv"),
    });
    expect(read(name)).toBe("macros");
  });

  test("prints the plan alone for -", () => {
    const { axial, folder } = shellWith({});
    expect(axial("solve p.json --out -")).toMatchObject({
      status: 0,
      stdout: PLAN,
      stderr: expect.stringContaining("Total cost: 6"),
    });
    expect(axial("solve p.json --out - --json").status).toBe(2);
    expect(readdirSync(folder)).toEqual(["p.json"]);
  });

  test("writes to /dev/null and to pipes", () => {
    const { shell, read } = shellWith({});
    expect(shell("axial solve p.json --out /dev/null").status).toBe(0);
    expect(shell("axial solve p.json --out >(cat > a.csv) && wait $!").status).toBe(0);
    expect(shell("mkfifo pipe; cat pipe > b.csv & axial solve p.json --out pipe && wait").status).toBe(0);
    expect([read("a.csv"), read("b.csv")]).toEqual([PLAN, PLAN]);
  });

  test("keeps the old file's mode, owner and other names", () => {
    const { axial, at, read } = shellWith({ "a.csv": "old", "b.csv": "old" });
    chmodSync(at("a.csv"), 0o666);
    if (process.getuid() === 0) chownSync(at("a.csv"), 1234, 1235);
    linkSync(at("b.csv"), at("c.csv"));
    const { mode, uid, gid } = statSync(at("a.csv"));
    for (const name of ["a.csv", "b.csv"]) axial(`solve p.json --out ${name}`);
    expect(statSync(at("a.csv"))).toMatchObject({ mode, uid, gid });
    expect([read("a.csv"), read("c.csv")]).toEqual([PLAN, PLAN]);
  });

  test("writes through a dangling link, and to the longest legal name", () => {
    const { folder, axial, at, read } = shellWith({});
    const long = `${"n".repeat(251)}.csv`;
    symlinkSync("target.csv", at("link.csv"));
    for (const name of ["link.csv", long]) axial(`solve p.json --out ${name}`);
    expect([lstatSync(at("link.csv")).isSymbolicLink(), read("target.csv"), read(long)]).toEqual([true, PLAN, PLAN]);
    expect(readdirSync(folder)).toHaveLength(4);
  });

  test.each(["p.json/plan.csv", "missing/plan.csv", "missing/", "/proc/plan.csv", "n".repeat(300)])(
    "refuses %s before the solve",
    (path) => {
      const { status, stdout, stderr } = shellWith({}).axial(`solve p.json --out ${path}`);
      expect([status, stdout]).toEqual([2, ""]);
      expect(stderr).toMatch(/^error: cannot write [^:]+: [a-z -]+\.\n$/);
    },
  );
});

test("the plan is written although nobody reads the notes", () => {
  const { shell, read } = shellWith({
    "c.csv": "Title\n,x\na,2\n",
    "a.csv": "One\nTwo\na,3\n",
    "x.csv": "Three\nx,3\n",
  });
  shell("axial solve --cost c.csv --marginal a.csv --marginal x.csv --out plan.csv 2>&1 | true");
  expect(read("plan.csv")).toContain("a,x,3");
});

test("an open quote is reported by its line", () => {
  const { axial } = shellWith({ "c.csv": '"a\nb",x,1\n\nc,x,2\n"d,x,3\ne,x,4\n', "x.csv": "x,1" });
  expect(axial("solve --cost c.csv --marginal x.csv --marginal x.csv").stderr).toContain(
    "c.csv, line 5: a quote opens",
  );
});

test("arrays come from an .npz by name", () => {
  const masses = npy("<f8", [2], Float64Array.of(1, 1));
  const { axial } = shellWith({
    "all.npz": zipSync({ "cost.npy": npy("<f8", [2, 2], Float64Array.of(1, 5, 7, 2)), "a.npy": masses }),
    "one.npz": zipSync({ "arr_0.npy": masses }, { level: 0 }),
  });
  expect(axial("solve --cost all.npz#cost --marginal all.npz#a --marginal one.npz").stdout).toContain("Total cost: 3");
  expect(axial("solve --cost all.npz --marginal one.npz").stderr).toContain('holds the arrays "cost", "a"; name one');
  expect(axial("solve --cost all.npz#cost --marginal one.npz --out all.npz").stderr).toContain(
    "would replace an input",
  );
});

test("a piped .npy may be larger than a text file", () => {
  const side = 3600;
  const { axial } = shellWith({ "a.npy": npy("<f8", [side], new Float64Array(side).fill(1, 0, 1)) });
  const cost = npy("<f8", [side, side], new Float64Array(side * side).fill(4));
  expect(axial("solve --cost - --marginal a.npy --marginal a.npy", cost).stdout).toContain("Total cost: 4");
});

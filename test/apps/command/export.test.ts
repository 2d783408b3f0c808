import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solveText } from "../../../bench/peers/highs.js";
import { folderWith } from "../../support/cli.js";

test("--export writes the model of every command, with its labels, even where there is no plan", () => {
  const { axial, folder } = folderWith({
    t: ",Ash,Elm,Supply\nNorth,1,4,5\nSouth,3,9,9\nDemand,6,3,\n",
    m: ",Saw,Glue,Sand\nKim,2,5,9\nLou,1,6,M\n",
    a: "from,to,cost,capacity\nA,B,1,2\nA,B,5,\n",
    n: "node,supply\nA,3\nB,-3\n",
    p: "x,y\n0,0\n2,0\n",
    q: "x,y\n0,1\n",
  });
  const written = (name) => readFileSync(join(folder, name), "utf8");
  for (const [line, name] of [
    ["solve t --maximize", "max_of_from(South)"],
    ["assign m", "x(Kim,Glue)"],
    ["flow a n", "x(A,B).1"],
    ["distance p q --power 1", "x(1,0)"],
    ["barycenter p q --weights 0.25,0.75", "x(1,0)"],
  ]) {
    const format = line.length % 2 === 0 ? "lp" : "mps";
    const { value } = JSON.parse(axial(`${line} --json --export model.${format}`).stdout);
    expect(written(`model.${format}`)).toContain(name);
    expect(solveText(format, written(`model.${format}`)).value).toBeCloseTo(value, 9);
  }
  expect(axial("solve t --capacity 1 --export none.lp").status).toBe(3);
  expect(solveText("lp", written("none.lp")).status).toBe("infeasible");
  expect(axial("solve t --export model.txt")).toMatchObject({ status: 2, stdout: "" });
});

import { expect, test } from "vitest";
import { folderWith } from "../../support/cli.js";
import { METRICS } from "../../support/metrics.js";

const distanceIn = ({ stdout }) => JSON.parse(stdout).distance;

test("haversine finds latitude and longitude by their headings, in any order, or else says what it took", () => {
  const { axial } = folderWith({
    "a.csv": "lon,lat\n2.35,48.85\n",
    "b.csv": "latitude,longitude,mass\n52.52,13.4,3\n",
    "c.csv": "y,x\n52.52,13.4\n",
    "d.csv": "52.52,13.4\n",
    "e.csv": "lat,lon\n120,30\n",
  });
  for (const other of ["b", "c", "d"])
    expect(distanceIn(axial(`distance a.csv ${other}.csv --metric haversine --json`))).toBeCloseTo(
      METRICS.haversine([48.85, 2.35], [52.52, 13.4]),
      6,
    );
  expect(axial("distance a.csv d.csv --metric haversine").stderr).toMatch(/column 1 was taken as the latitude/);
  expect(axial("distance b.csv b.csv").stderr).toMatch(/--metric to haversine/);
  expect(axial("distance a.csv e.csv --metric haversine")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/e\.csv.*2.*swapped/),
  });
});

test("the other metrics, and a matrix for more than two tables", () => {
  const { axial } = folderWith({ "a.csv": "x,y\n1,0\n", "b.csv": "x,y\n4,4\n", "c.csv": "x,y\n0,0\n" });
  expect(distanceIn(axial("distance a.csv b.csv --metric cityblock --json"))).toBe(7);
  expect(axial("distance a.csv c.csv --metric cosine")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/c\.csv.*2.*zeros/),
  });
  expect(axial("distance a.csv b.csv c.csv --metric chebyshev --out -").stdout.trim().split(/\r?\n/)).toEqual([
    ",a.csv,b.csv,c.csv",
    "a.csv,0,4,1",
    "b.csv,4,0,4",
    "c.csv,1,4,0",
  ]);
});

test("a barycenter lies on the table or the pixels of its support", () => {
  const { axial } = folderWith({
    "a.csv": "x,y\n0,0\n",
    "b.csv": "x,y\n4,0\n",
    "s.csv": "x,y\n0,1\n3,0\n",
    "p.csv": "1,0,0\n0,0,0\n",
    "q.csv": "0,0,1\n0,0,0\n",
  });
  for (const line of ["a.csv b.csv --support s.csv", "a.csv s.csv b.csv --as s.csv=support"])
    expect(JSON.parse(axial(`barycenter ${line} --json`).stdout)).toMatchObject({ value: 5, masses: [0, 1] });
  expect(JSON.parse(axial("barycenter p.csv q.csv --grid --support p.csv --json").stdout).masses).toEqual([
    0, 1, 0, 0, 0, 0,
  ]);
  expect(axial("barycenter a.csv b.csv --power 1")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--support/),
  });
});

test("a JSON problem may have views of points and a metric", () => {
  const cost = { from: { data: [1, 1], shape: [1, 2] }, to: [[4, 5]], metric: "cityblock", power: 1 };
  const { axial } = folderWith({ "p.json": JSON.stringify({ formatVersion: 4, cost, marginals: [[2], [2]] }) });
  expect(JSON.parse(axial("solve p.json --json").stdout).value).toBe(14);
});

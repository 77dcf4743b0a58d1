// What the Python package hands on opens on the page, with the same answer.

import { execFileSync } from "node:child_process";
import { expect, expectObjective, open, test, upload } from "./fixtures.js";

const PROGRAM = `
import json, sys, networkx, numpy, surefoot
graph = networkx.grid_2d_graph(5, 5)
days = numpy.random.default_rng(1).gamma(2, size=(60, graph.number_of_edges()))
route = surefoot.route(graph, (0, 0), (4, 4), samples=days, model="quantile", confidence=0.9, close=[((0, 0), (0, 1))])
centres = surefoot.median(graph, 2, samples=days, omega=2, exclude=[(2, 2)])
centres.save(sys.argv[2])
print(json.dumps([route.link(sys.argv[1]), route.objective, centres.objective]))
`;

test("a link and a file from Python give Python's answers", async ({ page, site }, testInfo) => {
  const saved = testInfo.outputPath("centres.json");
  const [link, route, centres] = JSON.parse(execFileSync("python", ["-c", PROGRAM, site.address, saved]).toString());
  expect(await open(page, site, link.slice(site.address.length))).toBeCloseTo(route, 9);
  await upload(page, saved);
  await expectObjective(page, centres);
});

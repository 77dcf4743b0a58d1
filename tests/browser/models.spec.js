// A model of one's own: the files, the chosen variables, the analyses and the link.

import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { answer, ask, cells, expect, expectObjective, exported, file, open, settled, share, tab, test, TWO_ROADS, upload } from "./fixtures.js";

const PYOMO = `
import itertools, os, sys, numpy, pandas, pyomo.environ as pyomo
os.chdir(sys.argv[1])
sizes = {"a": 5, "b": 4, "c": 4, "d": 3, "e": 3, "f": 2}
model = pyomo.ConcreteModel()
model.buy = pyomo.Var(list(sizes), domain=pyomo.Binary)
model.cost = pyomo.Objective(expr=sum(10 * size * model.buy[name] for name, size in sizes.items()) + 7)
model.need = pyomo.Constraint(expr=sum(size * model.buy[name] for name, size in sizes.items()) >= 9)
model.write("model.lp", io_options={"symbolic_solver_labels": True})
draw = numpy.random.default_rng(1)
days = pandas.DataFrame({f"buy[{name}]": size * draw.normal(11 - 0.3 * size, size, 120) for name, size in sizes.items()})
days.to_csv("days.csv", index_label="day")
picks = [own for own in itertools.product((0, 1), repeat=6) if numpy.dot(own, list(sizes.values())) >= 9]
print(min(7 + (days @ own).mean() + 1.6448536269514722 * (days @ own).std() for own in map(numpy.array, picks)))
`;

const GAINS = file("gains.lp", "Maximize\n 10 bold + 9 safe\nSubject To\n bold + safe <= 1\nBinary\n bold safe\nEnd\n");
const SDS = file("sds.csv", "variable,sd\nbold,4\nsafe,1\n");

test("a model that Pyomo wrote gives a proven answer, its back-test and a link", async ({ page, site }, testInfo) => {
  const folder = testInfo.outputPath("files");
  mkdirSync(folder);
  const optimum = Number(execFileSync("python", ["-c", PYOMO, folder]));
  await open(page, site);
  await upload(page, `${folder}/model.lp`, `${folder}/days.csv`);
  await expectObjective(page, optimum);
  await settled(page);
  await expect(page.getByTestId("variables")).toContainText("buy(");
  await tab(page, "Evidence");
  await expect(page.getByRole("tabpanel")).toContainText(/held on \d+ of 60 days/);

  const link = await share(page);
  await page.goto("about:blank");
  expect(await open(page, site, link.slice(site.address.length))).toBeCloseTo(optimum, 6);
});

test("gains have a floor and an upper bound, beside the best choice on average", async ({ page, site }) => {
  await open(page, site);
  await upload(page, GAINS, SDS);
  await expect(answer(page)).toContainText("Count on");
  await ask(page, { omega: 1 });
  await expectObjective(page, 8);
  expect(Number(await answer(page).getAttribute("data-upper-bound"))).toBeCloseTo(8, 4);
  const table = await cells(page, "The chosen variables");
  expect(table.map((row) => row.slice(0, 3))).toEqual([["safe", "✓", "–"], ["bold", "–", "✓"]]);
  expect(await exported(page, /LP/)).toContain("Maximize");

  await upload(page, TWO_ROADS);
  await expect(page.getByTestId("variables")).toHaveCount(0);
  await expect(page.locator(".main-map canvas")).toBeVisible();
});

test("a model without a solution names its constraint", async ({ page, site }) => {
  await open(page, site);
  await upload(page, file("none.lp", "Minimize\n bold + safe\nSubject To\n many: bold + safe >= 3\nBinary\n bold safe\nEnd\n"), SDS);
  await settled(page, "infeasible");
  await expect(page.locator("main")).toContainText('"many" cannot hold');
});

test("a file that cannot be read names its line", async ({ page, site }) => {
  await open(page, site);
  await upload(page, file("squares.lp", "Minimize\n bold + [ safe ^ 2 ] / 2\nBinary\n bold safe\nEnd\n"));
  await expect(page.getByText("squares.lp, line 2: quadratic terms are not supported")).toBeVisible();
});

for (const example of ["projects", "coils"]) {
  test(`every tab works for the example ${example}`, async ({ page, site }) => {
    await open(page, site, `#v=6&example=${example}&seed=1`);
    for (const name of ["Evidence", "Trade-off", "Why this answer", "Convergence"]) {
      await tab(page, name);
      await expect(page.getByRole("tabpanel").locator("canvas, table").first()).toBeVisible();
    }
  });
}

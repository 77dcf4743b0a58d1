import { NOMINAL, ROBUST, answer, ask, expect, expectObjective, open, pixelsOf, settled, test } from "./fixtures.js";

const ENDLESS = "#v=1&example=grid&size=30&seed=1&omega=8";

test("opens on a solved city whose two routes are both drawn", async ({ page, site }) => {
  await open(page, site);
  await expect(answer(page)).toContainText("to be on time 95 days in 100");
  await expect(answer(page)).toContainText(/The fastest route on average scores .* against this one's/);
  await expect(page.getByText("River city (synthetic)").last()).toBeVisible();
  for (const colour of [ROBUST, NOMINAL]) await expect.poll(async () => (await pixelsOf(page, colour)).length).toBeGreaterThan(300);
});

test("proves the thesis's 40 × 40 grid from its link", async ({ page, site }) => {
  const objective = await open(page, site, "#v=1&example=grid&size=40&seed=1&omega=1&method=exact");
  const bound = Number(await answer(page).getAttribute("data-lower-bound"));
  expect(bound).toBeLessThanOrEqual(objective);
  expect(bound).toBeGreaterThanOrEqual(objective * (1 - 1e-6));
  await page.getByText("Method", { exact: true }).first().click();
  await page.getByLabel("Shade the arcs still in play").check();
  await expect(page.getByText("In play after shrinking")).toBeVisible();
});

test("DFW agrees with the exact method under both oracles, and claims no proof", async ({ page, site }) => {
  const optimum = await open(page, site, "#v=1&example=grid&size=8&seed=1&omega=1");
  for (const oracle of ["flow", "lp"]) {
    await page.goto("about:blank");
    expect(await open(page, site, `#v=1&example=grid&size=8&seed=1&omega=1&method=dfw&oracle=${oracle}`, "heuristic")).toBeCloseTo(optimum, 6);
  }
  await expect(page.getByRole("img", { name: /the best value is .* and the bound is/ })).toBeVisible();
});

test("Stop keeps the best route and its bound, and the page solves again", async ({ page, site }) => {
  await page.goto(site.address + ENDLESS);
  await expect(answer(page)).toHaveAttribute("data-objective", /\d/);
  await page.getByTestId("stop").click();
  const objective = await settled(page, "stopped");
  expect(Number(await answer(page).getAttribute("data-lower-bound"))).toBeLessThan(objective);
  await expect(answer(page)).toContainText(/The route: \d+ arcs/);
  await ask(page, { omega: 0.5 });
  expect(await settled(page)).toBeLessThan(objective);
});

test("a new question replaces a running one", async ({ page, site }) => {
  await page.goto(site.address + ENDLESS);
  await expect(answer(page)).toHaveAttribute("data-objective", /\d/);
  await page.getByTestId("omega").fill("0");
  await settled(page);
  await expect(answer(page)).toContainText("with risk ignored");
});

test("a worker that dies gives a message and a working page", async ({ page, site }) => {
  await page.goto(site.address + "#v=1&example=three-paths&omega=1");
  const before = await settled(page);
  await page.workers()[0].evaluate(() => {
    self.onmessage = () => {
      throw new Error("out of memory");
    };
  });
  await page.getByTestId("solve").click();
  await expect(page.getByTestId("error")).toContainText("stopped unexpectedly");
  await page.getByTestId("solve").click();
  await expectObjective(page, before);
  await expect(page.getByTestId("error")).toHaveCount(0);
});

test("a bad setting is named, and correcting it recovers", async ({ page, site }) => {
  await open(page, site, "#v=1&example=three-paths&omega=1");
  await ask(page, { to: "zz" });
  await expect(page.getByTestId("error")).toContainText('no node "zz"');
  await ask(page, { from: "e", to: "a" });
  await settled(page, "infeasible");
  await page.getByTestId("omega").fill("lots");
  await expect(page.getByTestId("error")).toContainText('"lots" is not a number');
  await ask(page, { from: "a", to: "e", omega: 1 });
  await expectObjective(page, 7);
});

test("the slider works by keyboard and raises the allowance", async ({ page, site }) => {
  const before = await open(page, site);
  await page.getByTestId("confidence").press("End");
  await expect(answer(page)).toContainText("99.9 days in 100");
  expect(await settled(page)).toBeGreaterThan(before);
});

test("the map pans and zooms, and clicks set the ends and pick arcs", async ({ page, site }) => {
  await open(page, site, "#v=1&example=three-paths&omega=1");
  const canvas = page.locator(".main-map canvas");
  const box = await canvas.boundingBox();
  const centre = [box.x + box.width / 2, box.y + box.height / 2];
  const lowest = async () => Math.max(...(await pixelsOf(page, ROBUST)).map((pixel) => pixel[1]));
  await expect.poll(lowest).toBeGreaterThan(centre[1]);
  const before = await lowest();
  await page.mouse.move(...centre);
  await page.mouse.down();
  await page.mouse.move(centre[0], centre[1] - 50, { steps: 4 });
  await page.mouse.up();
  await expect.poll(lowest).toBeCloseTo(before - 50, -1);
  await canvas.press("0");
  await canvas.press("-");
  await expect.poll(lowest).toBeLessThan(before - 20);
  await canvas.press("0");
  await expect.poll(lowest).toBe(before);

  await page.mouse.click(centre[0] + 100, centre[1]);
  await expect(page.getByLabel("Arc id")).toHaveValue("ce");
  const editor = page.getByRole("dialog", { name: "Edit this arc" });
  const { x, width } = await editor.boundingBox();
  expect(Math.min(Math.abs(x - centre[0] - 100), Math.abs(x + width - centre[0] - 100))).toBeLessThan(20);
  await editor.getByLabel("Closed").check();
  await expect(page).toHaveURL(/edit=closed.*ce/);
  await editor.getByLabel("Closed").press("Escape");
  await page.mouse.click(...centre);
  await expect(page.getByTestId("from")).toHaveValue("c");
  await page.mouse.click(centre[0], before - 2);
  await expect(page.getByTestId("to")).toHaveValue("d");
});

test("edits move the answer, and undo brings it back", async ({ page, site }) => {
  await open(page, site, "#v=1&example=three-paths&omega=1");
  await page.getByText("Edit an arc").click();
  await page.getByLabel("Arc id").fill("ad");
  await page.getByLabel("Arc id").press("Enter");
  await page.getByLabel("Closed").check();
  await expectObjective(page, 8);
  await page.reload();
  await expectObjective(page, 8);
  await page.getByRole("button", { name: "Undo" }).click();
  await expectObjective(page, 7);
  await page.getByLabel("Arc id").fill("ad");
  await page.getByLabel("Arc id").press("Enter");
  await page.getByLabel("Mean", { exact: true }).fill("1");
  await page.getByLabel("Mean", { exact: true }).press("Enter");
  await expectObjective(page, 5);
});

test("centres: the robust ones differ from the nominal ones, and a site can be kept open", async ({ page, site }) => {
  await open(page, site);
  await page.getByRole("button", { name: "Centres", exact: true }).click();
  await expect(answer(page)).toContainText(/The best choice on average scores .* against this one's/);
  const free = await settled(page);
  const centres = async (index) => (await page.locator("#tab-panel canvas").nth(index).getAttribute("aria-label")).match(/The centres are ([^.]*)/)[1];
  expect(await centres(0)).not.toEqual(await centres(1));
  await page.getByLabel("Keep a site open").fill("Depot A");
  await page.getByLabel("Keep a site open").press("Enter");
  await expect(answer(page)).toContainText("Depot A");
  expect(await settled(page)).toBeGreaterThan(free);
  await page.getByRole("button", { name: "Release Depot A" }).click();
  await expectObjective(page, free);
});

test("MFW's link solves and shows its mean beside its rounding", async ({ page, site }) => {
  await open(page, site, "#v=1&example=pairs&size=13&seed=1&k=2&omega=1&method=mfw", "heuristic");
  await expect(page.getByRole("img", { name: /The mean of its steps: 13 sites by 13 clients/ })).toBeVisible();
  await expect(page.getByRole("img", { name: /Rounded: .* 13 links in use/ })).toBeVisible();
});

test("MFW offers its best rounding beside the last", async ({ page, site }) => {
  const last = await open(page, site, "#v=1&example=pairs&size=13&seed=2&k=2&omega=3&method=mfw&iterations=30", "heuristic");
  await page.getByRole("button", { name: "Show the best rounding" }).click();
  const [, best] = (await page.locator(".main-map figcaption").textContent()).match(/best rounding, which scores ([\d.]+)/);
  expect(Number(best)).toBeLessThan(last);
});

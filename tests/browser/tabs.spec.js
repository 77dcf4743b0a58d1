import { answer, expect, file, open, rows, settled, tab, test, upload } from "./fixtures.js";

test("the trade-off lists the solutions, shows one on the map, and answers a deadline", async ({ page, site }) => {
  const allowance = await open(page, site);
  await tab(page, "Trade-off");
  await expect(rows(page, "Solutions by confidence").nth(1)).toBeVisible();
  await rows(page, "Solutions by confidence").first().getByRole("button").click();
  await expect(page.locator(".main-map")).toContainText("Best from 50%");
  await page.getByLabel("Deadline").fill(String(allowance));
  await page.getByLabel("Deadline").press("Enter");
  await expect(page.getByText(/The best chance of staying within .* is 95%/)).toBeVisible();
});

test("the distribution and the back-test work for routes and centres", async ({ page, site }) => {
  for (const example of ["city", "towns"]) {
    await page.goto("about:blank");
    await open(page, site, `#v=1&example=${example}&tab=distribution`);
    await expect(page.getByText(/The allowance held on \d+ of 250 days/)).toBeVisible();
    await expect(page.getByText(/The allowance held on \d+ of 125 days/)).toBeVisible();
    await expect(page.getByRole("button", { name: "Best on average" })).toHaveCount(2);
  }
  await open(page, site, "#v=1&example=grid&size=5&tab=distribution");
  await expect(page.getByText("10000 days simulated")).toBeVisible();
});

test("a failed normal guarantee offers the distribution-free one", async ({ page, site }) => {
  await open(page, site, "#v=1&example=three-paths");
  // One day in five is a jam, and mean + 1.645 sd falls short of it.
  const days = Array.from({ length: 100 }, (_, day) => `day ${day},${day % 5 ? 10 : 60}\n`);
  await upload(page, file("arcs.csv", "id,from,to\nroad,x,y\n"), file("days.csv", `day,road\n${days.join("")}`));
  await expect(page.getByTestId("to")).toHaveValue("y");
  await expect(page.getByRole("tab", { name: "Evidence", selected: true })).toBeVisible();
  const before = await settled(page);
  await expect(page.getByText("The normal guarantee fails on this data").first()).toBeVisible();
  await page.getByRole("button", { name: "Use the distribution-free guarantee" }).first().click();
  await expect(page.getByLabel("Guarantee")).toHaveValue("any");
  expect(await settled(page)).toBeGreaterThan(before);
});

test("the shares sort, add up, and select an arc", async ({ page, site }) => {
  const objective = await open(page, site, "#v=1&example=city&tab=why");
  const column = async (index) => (await rows(page, "Shares of the risk").locator(`td:nth-child(${index})`).allTextContents()).map(parseFloat);
  await page.getByRole("button", { name: /^Mean/ }).click();
  await expect(page.getByRole("button", { name: /^Mean.*↓/ })).toBeVisible();
  const means = await column(2);
  expect(means).toEqual(means.toSorted((a, b) => b - a));
  expect((await column(5)).reduce((sum, cost) => sum + cost)).toBeCloseTo(objective, 0);
  const picture = () => page.locator(".main-map canvas").evaluate((canvas) => canvas.toDataURL());
  const before = await picture();
  await rows(page, "Shares of the risk").first().getByRole("button").click();
  await expect(page.getByLabel("Arc id")).toHaveValue(/-/);
  await expect.poll(async () => (await picture()) === before).toBe(false);
});

test("the models are compared with the thesis's values", async ({ page, site }) => {
  await open(page, site, "#v=1&example=three-paths&omega=1&tab=compare");
  const table = rows(page, "Routes by every measure");
  await expect(table).toHaveCount(9);
  await expect(table.nth(5).locator("td")).toContainText(["Regret", "7.00", "4.00", "133.3%", "proven"]);
});

test("the SDP converges to the nominal route, and Pierra cut short is no bound", async ({ page, site }) => {
  const nominal = await open(page, site, "#v=1&example=grid&size=5&seed=1&omega=0");
  await page.getByTestId("omega").fill("1");
  await tab(page, "SDP bound");
  await settled(page);
  await page.getByRole("button", { name: "Compute the SDP bound" }).click();
  await expect(page.getByTestId("sdp")).toHaveAttribute("data-status", "converged");
  expect(Number(await page.getByTestId("sdp").getAttribute("data-lower-bound")) / nominal).toBeCloseTo(1, 4);
  await expect(page.getByRole("img", { name: /SDP bound: .*Frank-Wolfe bound: .*Exact optimum: .*DFW's value/ })).toBeVisible();

  await page.getByLabel("SDP method").selectOption("pierra");
  await page.getByRole("button", { name: "Compute the SDP bound" }).click();
  await expect(page.getByRole("img", { name: /The residual is now/ })).toBeVisible();
  await page.getByRole("button", { name: "Stop the run" }).click();
  await expect(page.getByText("Stopped before the end")).toBeVisible();
  await expect(answer(page)).toHaveAttribute("data-status", "optimal");
  await page.getByTestId("pierra-iterations").fill("20");
  await settled(page);
  await page.getByRole("button", { name: "Compute the SDP bound" }).click();
  await expect(page.getByTestId("sdp")).toContainText("not a bound");
  await expect(page.getByTestId("sdp")).not.toHaveAttribute("data-lower-bound");
});

test("the strong bound rises past the other two, and nearly meets the optimum", async ({ page, site }) => {
  const optimum = await open(page, site, "#v=1&example=grid&size=6&seed=1&omega=3&tab=sdp");
  await page.getByRole("button", { name: "Compute the strong bound" }).click();
  await expect(page.getByTestId("sdp-strong")).toHaveAttribute("data-status", "converged");
  const bound = Number(await page.getByTestId("sdp-strong").getAttribute("data-lower-bound"));
  expect(bound).toBeLessThanOrEqual(optimum);
  expect(bound).toBeGreaterThan(0.98 * optimum);
  const summary = await page.getByRole("img", { name: /^Strong SDP/ }).getAttribute("aria-label");
  const [strong, linear, thesis, dfw] = [...summary.matchAll(/: ([\d.]+)/g)].map((found) => Number(found[1]));
  expect(strong).toBeCloseTo(bound, 1);
  expect([thesis < linear, linear < strong, strong <= dfw]).toEqual([true, true, true]);
});

test("an SDP that is too large gets its estimate and no start", async ({ page, site }) => {
  await open(page, site, "#v=1&example=grid&size=60&omega=0&tab=sdp");
  await expect(page.getByText(/needs about .* GB .* more than a tab can hold/)).toBeVisible();
  await expect(page.getByRole("button", { name: "Compute the SDP bound" })).toHaveCount(0);
});

test("the experiments run beside the published figures", async ({ page, site }) => {
  await open(page, site, "#v=1&example=three-paths&tab=experiments");
  await page.getByRole("button", { name: "Quick run" }).click();
  await tab(page, "Why");
  await page.getByTestId("omega").fill("2");
  await settled(page);
  await tab(page, "Thesis experiments");
  await expect(page.getByText("All the experiments have run.")).toBeVisible({ timeout: 110_000 });
  await tab(page, "Why");
  await tab(page, "Thesis experiments");
  await expect(page.getByRole("tabpanel").getByRole("heading")).toHaveCount(7);
});

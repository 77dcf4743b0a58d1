// Files that can be read in several ways: questions with buttons, a range by dragging, and recipes.

import { readFileSync } from "node:fs";

import { ask, expect, expectObjective, file, open, press, review, test, upload } from "./fixtures.js";

const RATES = "from,to,length_km,cost_of_travel\na,c,1,10\na,b,4,2\nb,c,5,3\n";

async function trip(page) {
  await ask(page, { omega: 0, from: "a", to: "c" });
}

test("a question stands beside its columns, and its answer can be taken back", async ({ page, site }) => {
  await open(page, site);
  await upload(page, file("rates.csv", RATES));
  await review(page);
  const choice = page.getByRole("group", { name: "Which column is the cost?" });
  await expect(choice.getByRole("button", { pressed: true })).toHaveText('Use "length_km"');
  await expect(page.locator("th.asked")).toHaveText(["length_km", "cost_of_travel"]);
  await press(page, 'Use "cost_of_travel"');
  await expect(choice).toHaveCount(0);
  await press(page, "Done");
  await trip(page);
  await expectObjective(page, 5);
  await page.reload();
  await expectObjective(page, 5);
  await review(page);
  await press(page, "Take back: Your answers on rates.csv");
  await expect(choice).toBeVisible();
});

test("a refused table opens by one of its readings", async ({ page, site }) => {
  await open(page, site);
  await upload(page, file("stops.csv", 'stop,position\nA,"(3, 0)"\nB,"(0, 4)"\nC,"(0, 0)"\n'));
  await expect(page.getByTestId("error")).toBeVisible();
  await press(page, 'Places with x and y in "position"');
  await press(page, "Done");
  await ask(page, { omega: 0, k: 1 });
  await expectObjective(page, 7);
});

test("a range is chosen by dragging, and a recipe repeats it for the next file", async ({ page, site }) => {
  const month = (cost) => `from,to,minutes,,from,to,minutes\na,c,99,,a,b,${cost}\n,,,,b,c,1\n`;
  await open(page, site);
  await upload(page, file("march.csv", month(2)));
  await press(page, "Range, layout and reasons");
  const cell = (line, column) => page.locator(`[data-line="${line}"][data-column="${column}"]`);
  await cell(1, 4).hover();
  await page.mouse.down();
  await cell(3, 6).hover();
  await page.mouse.up();
  await expect(page.getByLabel("Range", { exact: true })).toHaveValue("E1:");
  await expect(page.getByText("column mean = minutes")).toBeVisible();
  const saving = page.waitForEvent("download");
  await press(page, "Save the recipe");
  const recipe = await (await saving).path();

  await upload(page, file("april.csv", month(6)));
  await expect(page.getByTestId("error")).toContainText("april.csv");
  await page.getByTestId("recipe").setInputFiles(recipe);
  await press(page, "Done");
  await trip(page);
  await expectObjective(page, 7);

  await upload(page, file("may.csv", month(8)), file("recipe.json", readFileSync(recipe, "utf8")));
  await trip(page);
  await expectObjective(page, 9);
});

test("an open question shows beside the answer, and a mistyped range changes nothing", async ({
  page,
  site,
}) => {
  await open(page, site);
  await upload(page, file("rates.csv", RATES));
  await trip(page);
  await expect(page.getByTestId("guess")).toContainText("Which column is the cost?");
  await press(page, "Check the reading");
  await press(page, "Range, layout and reasons");
  await page.getByLabel("Range", { exact: true }).fill("A3-C8");
  await page.keyboard.press("Enter");
  await expect(page.getByText('"A3-C8" is no range')).toBeVisible();
  await expectObjective(page, 1);
});

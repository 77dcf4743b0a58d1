// A map of one's own town, a pasted list of places, and the decoders that are loaded only for them.

import { answer, ask, download, expect, expectObjective, exported, file, open, press, settled, test, upload, warmedUp, TWO_ROADS } from "./fixtures.js";

const street = (id, ends) =>
  `<way id="${id}">${ends.map((end) => `<nd ref="${end}"/>`).join("")}<tag k="highway" v="primary"/><tag k="maxspeed" v="60"/><tag k="name" v="Street ${id}"/></way>`;
const nodes = [1, 2, 3].map((id) => `<node id="${id}" lon="${id / 100}" lat="0"/>`).join("");
const TOWN = file("town.osm", `<osm version="0.6">${nodes}${street(10, [1, 2])}${street(11, [2, 3])}</osm>`);
/** The minutes along one street. */
const STEP = 1.111950802;

test("a map and pasted places lead to stations and a workbook", async ({ page, site }) => {
  await open(page, site);
  await upload(page, TOWN);
  await expectObjective(page, 2 * STEP);
  await expect(answer(page)).toBeInViewport();
  await press(page, "Assume a spread for each class of road");
  await expect(answer(page)).toContainText("under an assumed spread");
  await page.getByText("To place stations").click();
  await page.getByTestId("status").getByRole("textbox").fill("name\tlat\tlon\tpopulation\nFarm\t0\t0.01\t2\nChurch\t0\t0.02\t9\nMill\t0\t0.03\t3");
  await press(page, "Find stations for these places");
  await expect(answer(page)).toContainText("Street 10 & Street 11");
  await ask(page, { omega: 0, k: 1 });
  await expectObjective(page, 5 * STEP);
  await page.reload();
  await settled(page);
  expect(await exported(page, "Map as SVG")).toContain("OpenStreetMap contributors");
  await page.getByText("Export", { exact: true }).click();
  const book = await download(page, () => press(page, "Answer as a workbook"));
  expect(book.toString("latin1")).toContain("xl/worksheets/sheet4.xml");
});

test("the decoders are fetched only when a file needs them", async ({ page, site }) => {
  await page.addInitScript(() => delete Navigator.prototype.serviceWorker);
  await open(page, site);
  await warmedUp(page);
  await upload(page, TWO_ROADS);
  await ask(page, { omega: 1, from: "a", to: "c" });
  await expectObjective(page, 13);
  expect(site.served.join()).not.toContain("mapper");
  await upload(page, TOWN);
  await expectObjective(page, 2 * STEP);
  expect(site.served.join()).toContain("mapper");
});

test("a map opens offline", async ({ page, site }) => {
  await open(page, site);
  await page.evaluate(() => navigator.serviceWorker.ready);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await upload(page, file("places.csv", "name,lon,lat\na,0.01,0\nb,0.02,0\n"));
  await expectObjective(page, STEP);
  site.close();
  await upload(page, TOWN);
  await expectObjective(page, 2 * STEP);
});

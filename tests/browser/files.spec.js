import { gzipSync } from "node:zlib";
import { ROBUST, TWO_ROADS, add, answer, ask, enter, expect, expectObjective, exported, file, open, pixelsOf, press, review, settled, test, upload } from "./fixtures.js";

const ARCS = file("first.txt", "id,from,to\np,a,b\nq,b,c\nr,a,c\n");
const SAMPLES = file("second.txt", "date,r,q,p\n2026-01-05,20,1,2\n2026-01-06,22,3,4\n2026-01-07,24,5,6\n");
const NODES = file("third.txt", "id,lon,lat\na,0,50\nb,1,51\nc,2,50\n");

async function roles(page) {
  await review(page);
  await page.getByTestId("review").waitFor();
  return page.getByLabel("Read as").evaluateAll((selects) => selects.map((select) => select.value));
}

test.beforeEach(({ page, site }) => open(page, site));

test("several files get their roles by content, and solve", async ({ page }) => {
  await upload(page, SAMPLES, NODES, ARCS);
  await ask(page, { from: "a", to: "c", omega: 1 });
  await expectObjective(page, 11);
  expect(await roles(page)).toEqual(["samples", "nodes", "network"]);
});

test("files can arrive one at a time, by drop and by paste", async ({ page }) => {
  await upload(page, ARCS);
  await expect(page.getByTestId("error")).toContainText("first.txt");
  await page.evaluate((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "days.csv"));
    window.dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
  }, SAMPLES.buffer.toString());
  await press(page, "Add to first.txt");
  await ask(page, { from: "a", to: "c", omega: 1 });
  await expectObjective(page, 11);
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "date\tp\tq\tr\r\n2026-01-05\t9\t9\t1,5\r\n2026-01-06\t9\t9\t1,5\r\n");
    window.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
  });
  await press(page, "Add to first.txt");
  await expectObjective(page, 1.5);
  expect(await roles(page)).toEqual(["network", "samples"]);
});

test("a bad file is named with its row, and loses nothing", async ({ page }) => {
  await upload(page, TWO_ROADS);
  await ask(page, { omega: 1 });
  await expectObjective(page, 13);
  await upload(page, file("broken.csv", "from,to,mean\na,b,1\nb,c,soon\n"));
  await expect(page.getByTestId("error")).toContainText('broken.csv, row 3: the mean is "soon"');
  await expectObjective(page, 13);
  await ask(page, { omega: 2 });
  await expectObjective(page, 14);
  await expect(answer(page)).toContainText("This is for arcs.csv as it was read before");
  await press(page, "Discard these changes");
  await expect(page.getByTestId("error")).toHaveCount(0);
  await page.reload();
  await expectObjective(page, 14);
});

test("a small file that unpacks past a limit is refused, and loses nothing", async ({ page }) => {
  await upload(page, TWO_ROADS);
  await ask(page, { omega: 1 });
  await expectObjective(page, 13);
  const bombs = [
    ["from,to,mean\n", ",", 300, "", "cells in one row"],
    ["<END OF METADATA>\n", "1 2 1 1 1;\n", 80, "", "more links"],
    ['{"format":"surefoot-instance","version":1,"uncertainty":{"observations":[[', "1,", 130, "1]]}}", "more values"],
  ];
  for (const [start, part, millions, end, cause] of bombs) {
    const members = [gzipSync(start), ...Array(millions).fill(gzipSync(part.repeat(1e6))), gzipSync(end)];
    await upload(page, file("large.gz", Buffer.concat(members)));
    await expect(page.getByTestId("error")).toContainText(cause);
  }
  await expectObjective(page, 13);
});

test("a file that takes a while shows how far it has been read", async ({ page }) => {
  const edge = (index) => `${1 + (index % 4000)} ${1 + ((index * 7919 + (index >> 5)) % 4000)} ${1 + (index % 97)}\n`;
  await upload(page, file("pmed.txt", "4000 100000 5\n" + Array.from({ length: 100_000 }, (_, index) => edge(index)).join("")));
  await expect(page.getByTestId("reading")).toContainText(/Reading pmed.txt: \d+%/);
});

test("columns and roles can be corrected", async ({ page }) => {
  await upload(page, file("roads.csv", "hier,dort,zeit\nx,y,4\ny,z,5\n"));
  await expect(page.getByTestId("error")).toContainText('"from"');
  await expect(page.getByRole("group", { name: "The first rows" })).toContainText("dort");
  for (const [role, header, next] of [["from", "hier", 'as "to" or'], ["to", "dort", 'as "mean" among'], ["mean", "zeit"]]) {
    await page.getByLabel(`Role of column ${header}`).selectOption(role);
    if (next) await expect(page.getByTestId("error")).toContainText(next);
  }
  await expectObjective(page, 9);
  await page.getByRole("button", { name: /Assume sd/ }).click();
  await expect(answer(page)).toContainText("95 days in 100");

  await add(page, file("square.csv", "4,2\n2,4\n"));
  await ask(page, { omega: 1 });
  await expectObjective(page, 9 + Math.sqrt(12));
  await page.getByLabel("Read as").last().selectOption("samples");
  await expectObjective(page, 6);
});

test("a long export says what was read, and its filters outlast a reload but not other data", async ({ page }) => {
  const rows = ["2025-03-13 08:00,20", "2025-03-14 08:00,26", "2025-03-14 23:00,12", "2025-03-15 08:00,14"];
  await upload(page, file("export.csv", "origin,destination,stamp,minutes,note\n" + rows.map((row) => `a,b,${row},\n`).join("")));
  await ask(page, { omega: 0 });
  await expectObjective(page, 18);
  await expect(page.getByTestId("status")).toContainText("1 one-way arc from “origin” to “destination”, with 4 observations in min");
  await review(page);
  await expect(page.getByTestId("read")).toContainText("observed value = minutes in min");
  await expect(page.getByLabel("Role of column note")).toHaveValue("");
  await enter(page.getByLabel("Hours"), "7..9");
  await expectObjective(page, 20);
  await press(page, "Sat");
  await press(page, "Sun");
  await expectObjective(page, 23);
  await page.reload();
  await expectObjective(page, 23);
  await expect(page.getByTestId("status")).toContainText("Kept: mon..fri, hours 7..9");
  await upload(page, TWO_ROADS);
  await ask(page, { omega: 1 });
  await expectObjective(page, 13);
  await expect(page.getByTestId("status")).not.toContainText("Kept");
});

test("a column filter keeps some rows, Back undoes it, and a doubt offers its other reading", async ({ page }) => {
  await upload(page, file("modes.csv", "from,to,time,cost,modes\na,b,30,1,walk\na,b,10,4,auto\n"));
  await expectObjective(page, 1);
  await review(page);
  await page.getByLabel("Keep rows where").selectOption("modes");
  await expect(page.locator("#column-values option")).toHaveCount(2);
  await enter(page.getByLabel("has the value"), "auto");
  await expectObjective(page, 4);
  await page.goBack();
  await expectObjective(page, 1);
  await review(page);
  await press(page, 'Use "time"');
  await expectObjective(page, 10);
});

test("lines keep their shape on the map, and no route has its cause", async ({ page }) => {
  await upload(page, file("lines.csv", 'geometry,minutes\n"LINESTRING (0 0, 50 80, 100 0)",6\n'));
  await expectObjective(page, 6);
  const height = (pixels) => Math.max(...pixels.map(([, y]) => y)) - Math.min(...pixels.map(([, y]) => y));
  await expect.poll(async () => height(await pixelsOf(page, ROBUST))).toBeGreaterThan(100);
  await ask(page, { from: "99,1", to: "0,0" });
  await settled(page, "infeasible");
  await expect(answer(page)).toContainText("is one-way");
});

test("points become centres", async ({ page }) => {
  await upload(page, file("points.csv", "name,x,y,weight\nA,0,0,5\nB,0,3,1\nC,100,0,1\nD,104,0,2\n"));
  await ask(page, { omega: 0 });
  await ask(page, { k: 2 });
  await expectObjective(page, 7);
  await expect(answer(page)).toContainText("A, D");
});

test("exports hold the answer, and the instance file opens again", async ({ page }) => {
  await upload(page, SAMPLES, NODES, file("arcs.csv", ARCS.buffer.toString().replaceAll(",b", ",=b")));
  await ask(page, { from: "a", to: "c", omega: 1 });
  await expectObjective(page, 11);
  expect(JSON.parse(await exported(page, "Answer as JSON"))).toMatchObject({ status: "optimal", nodes: ["a", "=b", "c"] });
  expect(await exported(page, "Answer as CSV")).toContain("p,a,'=b,4,");
  expect(await exported(page, "Model as an LP file")).toContain("Binaries");
  const instance = await exported(page, "instance file");

  await page.goto(page.url().split("#")[0]);
  await expect(answer(page)).toContainText("to be on time");
  const lines = JSON.parse(await exported(page, "Answer as GeoJSON")).features;
  expect([lines[0].properties.from, lines.at(-1).properties.to]).toEqual(["A6", "P5"]);
  await upload(page, file("instance.json", instance));
  await expectObjective(page, 11);
  await expect(page.getByTestId("omega")).toHaveValue("1");
});

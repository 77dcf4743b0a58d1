// Seeded random use of the page. Whatever it then shows must be what a fresh load of its address shows.

import { answer, enter, expect, file, idle, open, press, review, test, upload } from "./fixtures.js";

const SEEDS = Number(process.env.SUREFOOT_SOAK ?? 1) * 2;
const STEPS = 25;

function generator(seed) {
  let state = seed * 7919;
  const below = (count) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * count);
  return { below, among: (list) => list[below(list.length)] };
}

/** All files of a kind have the same name and the same ids, so that one could pass for another. */
function randomFile({ below, among }) {
  const rows = (keys, cells) => keys.map((key) => `${key},${cells()}\n`).join("");
  const arcs = ["1,1,2", "2,2,4", "3,1,3", "4,3,4", "5,2,3"];
  const days = Array.from({ length: 14 }, (_, day) => `2026-03-${10 + day}`);
  const cost = () => 1 + below(30);
  return among([
    () => file("arcs.csv", "id,from,to,mean,sd\n" + rows(arcs, () => `${cost()},${below(9)}`)),
    () => file("long.csv", "from,to,date,minutes\n" + rows(arcs.flatMap((arc) => days.map((day) => `${arc.slice(2)},${day}`)), cost)),
    () => file("links.csv", "site,client,mean,sd\n" + rows(["1,x", "1,y", "2,x", "2,y", "3,x", "3,y"], () => `${cost()},${below(9)}`)),
    () => file("links.csv", "site,client,mean,sd,capacity,fixed cost\n" + ["1", "2", "3"].map((site) => [site, 1 + below(2), cost()]).map(([site, ...terms]) => rows([`${site},x`, `${site},y`], () => `${cost()},${below(9)},${terms}`)).join("")),
  ])();
}

const stop = (page) => page.getByTestId("stop").evaluate((button) => button.click());

const BRIEFLY = { timeout: 1000 };

/** Acts on the first of these controls that is on show. An earlier action of the burst can still take it away, so the look is repeated with the act. */
const onFirstShown = (...options) =>
  expect(async () => {
    for (const [control, act] of options) if (await control.isVisible()) return act(control);
  }).toPass({ timeout: 30_000 });

const filling = (page, key, text) => [page.getByTestId(key), (input) => input.fill(text, BRIEFLY)];

const ACTIONS = {
  omega: (page, { among }) => onFirstShown(filling(page, "omega", among(["0", "0.5", "2", ""]))),
  model(page, { among }) {
    const model = among(["quantile", "cvar", "ellipsoid"]);
    return onFirstShown([page.getByTestId("record"), () => page.getByLabel("Minimise").selectOption(model, BRIEFLY)]);
  },
  slider: (page, { among }) => page.getByTestId("confidence").press(among(["Home", "ArrowLeft", "ArrowRight"])),
  target(page, { below }) {
    const step = below(3);
    return onFirstShown(filling(page, "to", String(2 + step)), filling(page, "k", String(1 + step)));
  },
  edit(page, { below }) {
    const arc = String(1 + below(5));
    const close = async (title) => {
      await title.evaluate((summary) => (summary.parentElement.open = true), null, BRIEFLY);
      await enter(page.getByLabel("Arc id"), arc, BRIEFLY);
      if (await page.getByLabel("Closed").isVisible()) await page.getByLabel("Closed").click(BRIEFLY);
    };
    return onFirstShown([page.getByText("Edit an arc"), close]);
  },
  limit(page, { among }) {
    const [key, text] = among([["capacity", "1"], ["capacity", ""], ["max-cost", "25"], ["max-cost", ""], ["k-range", "1..2"], ["k", ""]]);
    return onFirstShown(filling(page, key, text));
  },
  ruling(page, { among }) {
    const [key, site] = [among(["open", "exclude"]), among(["1", "2"])];
    return onFirstShown([page.getByTestId(key), (input) => enter(input, site, BRIEFLY)]);
  },
  otherProblem: (page) => onFirstShown([page.getByRole("button", { name: /on this network$/ }), (button) => button.click(BRIEFLY)]),
  upload: (page, random) => upload(page, randomFile(random)),
  async badUpload(page) {
    await upload(page, file("broken.csv", "from,to,mean\n1,2,soon\n2,4,1\n"));
    await press(page, "Discard these changes");
  },
  async filter(page, { among }) {
    if (!(await page.getByTestId("status").textContent()).includes("long.csv")) return;
    await review(page);
    await press(page, among(["Mon", "Sat"]));
    await press(page, "Done");
  },
  stop,
  reload: (page) => page.reload(),
  back: async (page) => (await page.evaluate(() => window.navigation.canGoBack)) && page.goBack(),
  forward: async (page) => (await page.evaluate(() => window.navigation.canGoForward)) && page.goForward(),
  kind: (page, { among }) => press(page, among(["Route", "Centres"])),
  tab: async (page, { below }) => page.getByRole("tab").nth(below(5)).click(),
};

const shown = (page) =>
  page.evaluate(() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const text = (part) => {
      const copy = part.cloneNode(true);
      // Timings differ, and a selection is no result.
      copy.querySelectorAll("time").forEach((time) => time.remove());
      return copy.textContent.replace("Selected", "");
    };
    const { status, objective, lowerBound } = document.querySelector("[data-testid=answer]").dataset;
    return {
      figures: [status, objective, lowerBound],
      texts: all("[data-testid=answer], [data-testid=status], [data-testid=error], #tab-panel, .main-map .key").map(text).filter(Boolean),
      pictures: all("canvas").map((canvas) => canvas.ariaLabel),
      inputs: all(".controls input[data-testid]").map((input) => `${input.dataset.testid} ${input.value} ${input.ariaValueText}`),
    };
  });

for (let seed = 1; seed <= SEEDS; seed++) {
  test(`random use never shows what its address would not: seed ${seed}`, async ({ page, site }) => {
    test.setTimeout(300_000);
    const [random, fresh, history] = [generator(seed), await page.context().newPage(), []];
    await open(page, site, "#v=1&example=grid&size=4");
    let compared = 0;
    for (let step = 0; step < STEPS; step++) {
      // A tab behind another draws once a second, which is too slow for a brief click.
      await page.bringToFront();
      // Actions in a burst do not wait for each other.
      for (let burst = 1 + random.below(3); burst > 0 && (await answer(page).isVisible()); burst--) {
        history.push(random.among([...Object.keys(ACTIONS), "upload", "back"]));
        await ACTIONS[history.at(-1)](page, random);
        await answer(page).waitFor({ state: "attached" });
      }
      await idle(page);
      const stopped = (await answer(page).getAttribute("data-status")) === "stopped";
      const partial = stopped && Number(await answer(page).getAttribute("data-objective"));
      if (!(await answer(page).isVisible())) await page.reload();
      else if (history.includes("stop")) await page.getByTestId("solve").click();
      await idle(page);
      await fresh.goto("about:blank");
      await fresh.goto(page.url());
      await idle(fresh);
      await expect(async () => expect(await shown(page)).toEqual(await shown(fresh)), history.join(" ")).toPass({ timeout: 15_000 });
      const objective = Number(await answer(fresh).getAttribute("data-objective"));
      if (partial) expect(partial).toBeGreaterThanOrEqual(objective * (1 - 1e-6));
      compared += Number(objective > 0);
      history.length = 0;
    }
    expect(compared).toBeGreaterThan(STEPS / 3);
  });
}

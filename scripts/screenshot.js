// Takes the README's screenshot from the built site.

import { chromium } from "@playwright/test";
import { CHROMIUM, serve } from "./serve.js";

const site = await serve("dist");
const browser = await chromium.launch(CHROMIUM);
const page = await browser.newPage({ viewport: { width: 1440, height: 1040 } });
await page.goto(`${site.address}#v=1&example=city&seed=1&tab=trade-off`);
await page.getByRole("group", { name: "Solutions by confidence" }).waitFor();
await page.waitForTimeout(300);
await page.screenshot({ path: "docs/screenshot.png" });
await browser.close();
site.close();

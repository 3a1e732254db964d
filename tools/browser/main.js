// Runs the tests on the pages that pages.R wrote and on explore(), and counts them. See run.
"use strict";
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { screens, launch, withTab, open } = require("./browsers.js");
const { showFrame, checkFrames, faultLines, refuse } = require("./rules.js");
const controls = require("./controls.js");
const { apps, withApp, checkLooks, redrawTimes } = require("./explore.js");

const [folder, pattern, shots] = process.argv.slice(2);
const named = (ending) => fs.readdirSync(folder).filter((file) => file.endsWith(ending)).map((file) => path.basename(file, ending));
const fileOf = (page) => path.join(folder, `${page}.html`);
const urlOf = (page) => pathToFileURL(fileOf(page)).href;

let passed = 0;
let failed = 0;

async function check(label, test) {
  try {
    await test();
    passed++;
  } catch (error) {
    failed++;
    console.log(`FAILED ${label}\n${error.message.replace(/^/gm, "  ")}`);
  }
}

async function screenshot(tab, name) {
  if (shots) await tab.screenshot({ path: path.join(shots, `${name}.png`), fullPage: true });
}

// Screenshots are of the middle step, the answer and the first step with a fault.
async function checkPictures(tab, browser, screen, page) {
  await open(tab, urlOf(page));
  const results = await checkFrames(tab, screen);
  const pictured = [results[results.length >> 1], results.at(-1)].filter(() => browser.name === "chromium");
  for (const result of new Set(shots ? [...pictured, results.find(({ faults }) => faults.length > 0)] : [])) {
    if (!result) continue;
    await tab.evaluate(showFrame, result.frame);
    await screenshot(tab, `${page}-${screen.width}-${result.frame}-${browser.name}`);
  }
  return faultLines(results);
}

// Each use takes many runs of R, so an app is used once with a mouse and once with a finger.
const checkApp = (browser, app) => withApp(app, async (url) => {
  for (const screen of browser.name === "chromium" ? Object.values(screens) : [screens.laptop]) {
    await check(`${app.name}, ${screen.width} px, ${browser.name}`, () => withTab(browser, screen, async (tab) => {
      await open(tab, url);
      await checkLooks(tab, screen, (moment) => screenshot(tab, `${app.name}-${screen.width}-${moment}-${browser.name}`));
      if (screen === screens.laptop) console.log(`${browser.name}: ${app.name} ${await redrawTimes(tab, app.timed)}`);
      if (screen === screens.projector) return;
      await app.test(tab, (x, y) => (screen.touch ? tab.touchscreen.tap(x, y) : tab.mouse.click(x, y)));
    }));
  }
});

async function checkIn(name) {
  const browser = { name, instance: await launch(name) };
  const pages = named(".html");
  try {
    for (const screen of Object.values(screens)) {
      await withTab(browser, screen, async (tab, errors) => {
        // To save time, Firefox sees the short runs only where room is tightest.
        for (const page of pages.filter((page) => name === "chromium" || screen.touch || page.startsWith("full_"))) {
          await check(`${page}, ${screen.width} px, ${name}`, async () => {
            const lines = await checkPictures(tab, browser, screen, page).catch((error) => [error.message]);
            refuse([...errors.splice(0), ...lines]);
          });
        }
      });
    }
    for (const { name: what, page, screen, test, only } of controls) {
      if (!pages.includes(page) || (only ?? name) !== name) continue;
      await check(`${page}, ${screen.width} px, ${name}: ${what}`, () => withTab(browser, screen, async (tab) => {
        await open(tab, urlOf(page));
        await test(tab, { url: urlOf(page), file: fileOf(page), note: (text) => console.log(`${name}: ${text}`) });
      }));
    }
    for (const app of apps.filter((app) => new RegExp(pattern).test(app.name))) await checkApp(browser, app);
  } finally {
    await browser.instance.close();
  }
}

async function main() {
  for (const page of named(".error")) {
    await check(`${page}: writing the page`, () => refuse([fs.readFileSync(path.join(folder, `${page}.error`), "utf8").trim()]));
  }
  const browsers = (process.env.BROWSERS ?? "chromium firefox").split(" ");
  await Promise.all(browsers.map((name) => checkIn(name).catch((error) => check(name, () => refuse([error.message])))));
  if (passed + failed === 0) await check("the choice of cases", () => refuse([`no case matches ${pattern}`]));
  console.log(`${passed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}

main();

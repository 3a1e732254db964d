// The controls of the animation page. Each test names the case and the screen that it needs.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { screens, drawn, open } = require("./browsers.js");
const { brokenRules, showFrame, accessibilityLines, refuse } = require("./rules.js");

const position = (tab) => tab.$eval("#position", (slider) => Number(slider.value));
const lastFrame = (tab) => tab.$eval("#position", (slider) => Number(slider.max));
const textOf = (tab, selector) => tab.$eval(selector, (node) => node.textContent);

async function reaches(tab, frame, cause) {
  await tab.waitForFunction((wanted) => Number(document.querySelector("#position").value) === wanted, { polling: 10, timeout: 10000 }, frame)
    .catch(async () => assert.fail(`${cause} led to step ${await position(tab)}, not ${frame}`));
}

// Moves a finger across an element, between two shares of its width.
async function drag(tab, selector, from, to) {
  const element = await tab.$(selector);
  await element.scrollIntoView();
  const box = await element.boundingBox();
  const y = box.y + Math.min(box.height / 2, 150);
  await tab.touchscreen.touchStart(box.x + from * box.width, y);
  for (let i = 1; i <= 8; i++) await tab.touchscreen.touchMove(box.x + (from + ((to - from) * i) / 8) * box.width, y);
  await tab.touchscreen.touchEnd();
}

async function keyboard(tab) {
  const last = await lastFrame(tab);
  for (const [key, frame] of [["ArrowRight", 1], ["ArrowRight", 2], ["ArrowLeft", 1], ["End", last], ["ArrowRight", last], ["Home", 0]]) {
    await tab.keyboard.press(key);
    await reaches(tab, frame, key);
  }
  await tab.$eval("#number", (field) => { field.focus(); field.select(); });
  await tab.keyboard.type("17");
  await tab.keyboard.press("Enter");
  await reaches(tab, 17, "typing 17");
}

async function spaceAfterBack(tab) {
  await tab.evaluate(showFrame, 5);
  await tab.click("#back");
  await reaches(tab, 4, "Back");
  await tab.keyboard.press(" ");
  assert.match(await textOf(tab, "#play"), /Pause/, "the space bar did not play");
  await tab.waitForFunction(() => Number(document.querySelector("#position").value) > 5, { polling: 10 });
  await tab.keyboard.press(" ");
  assert.match(await textOf(tab, "#play"), /Play/, "the space bar did not pause");
}

async function touch(tab) {
  await drag(tab, "#position", 0.02, 0.5);
  const frame = await position(tab);
  assert.ok(Math.abs(frame / (await lastFrame(tab)) - 0.5) < 0.1, `a drag to the slider's middle led to step ${frame}`);
  await drag(tab, "#picture", 0.8, 0.2);
  await reaches(tab, frame + 1, "a swipe to the left");
  await drag(tab, "#picture", 0.2, 0.8);
  await reaches(tab, frame, "a swipe to the right");
}

// Compares the waits that the page asks for, since the time that they take depends on the machine.
async function speed(tab) {
  const waits = await tab.evaluate(() => {
    let asked = [];
    for (const name of ["setTimeout", "setInterval"]) {
      const original = window[name];
      window[name] = (action, wait) => (asked.push(wait), original(action, wait));
    }
    const [menu, play] = ["#speed", "#play"].map((selector) => document.querySelector(selector));
    return [...menu.options].map((option) => {
      menu.value = option.value;
      for (const type of ["input", "change"]) menu.dispatchEvent(new Event(type, { bubbles: true }));
      asked = [];
      play.click();
      const wait = asked.at(-1);
      play.click();
      return wait;
    });
  });
  assert.ok(waits.length > 1 && waits.every((wait, i) => i === 0 || wait < waits[i - 1]), `the speeds wait ${waits} ms`);
}

async function links(tab, { url }) {
  for (const [step, frame] of [["12", 12], ["answer", await lastFrame(tab)], ["nonsense", 0]]) {
    await tab.goto("about:blank");
    await open(tab, `${url}#step=${step}`);
    await reaches(tab, frame, `the link #step=${step}`);
  }
  await tab.evaluate(() => { location.hash = "step=30"; });
  await reaches(tab, 30, "a changed link");
  await tab.click("#step");
  await tab.waitForFunction(() => location.hash === "#step=31", { polling: 10 });
  await tab.reload();
  await drawn(tab);
  await reaches(tab, 31, "a reload");
}

// The names are `markup` in pages.R. A label may have been wrapped at any of its spaces.
async function textStaysText(tab) {
  const names = ["<b>bold</b>", "</script><img src=x>", "A &amp; B", "x -> y", "`tick` $1 #2 @3"];
  const seen = { "#picture": "", "#working": "" };
  for (let frame = await lastFrame(tab); frame >= 0; frame--) {
    await tab.evaluate(showFrame, frame);
    for (const part in seen) seen[part] += (await textOf(tab, part)).replace(/\s/g, "");
    assert.equal(await tab.$("img, #picture b, #working b"), null, "a name has become an element");
  }
  for (const part in seen) refuse(names.filter((name) => !seen[part].includes(name.replace(/\s/g, ""))).map((name) => `${part} lacks ${name}`));
}

async function longRun(tab, { url, file, note }) {
  const megabytes = fs.statSync(file).size / 1e6;
  await tab.goto("about:blank");
  await open(tab, `${url}#step=100`);
  note(`2,000 steps take ${megabytes.toFixed(2)} MB, and open in ${Math.round(await tab.evaluate(() => performance.now()))} ms`);
  assert.ok(megabytes < 5, "the page is over 5 MB");
  assert.equal(await lastFrame(tab), 2000, "the start, 1,999 steps and the answer are not all there");
  await tab.click("#step");
  await reaches(tab, 101, "Step");
  for (const frame of [101, 1999]) {
    await tab.evaluate(showFrame, frame);
    const working = await textOf(tab, "#working");
    assert.match(working.replaceAll(",", ""), new RegExp(`Step ${frame}`));
    assert.match(working, /Candidate/);
    assert.doesNotMatch(working, /not kept/);
  }
}

async function accessibility(tab) {
  await tab.evaluate(showFrame, 1);
  refuse(await accessibilityLines(tab));
}

// A rule that could not fail would prove nothing, so each fault is planted once.
async function plantedFaults(tab) {
  await tab.$eval("svg.panel", (panel) => {
    panel.insertAdjacentHTML("beforeend", `<g font-size="20">
      <text x="-15" y="40">outside</text> <text x="60" y="40" font-size="3">tiny</text> <text x="60" y="70">NaN</text>
      <text x="60" y="100">under</text> <text x="70" y="105">over</text> <text x="60" y="140">struck</text>
      <g class="current"><path d="M0 0L5 5M-90000 134H90000" stroke="red" fill="none"/></g></g>`);
    document.body.style.width = "200vw";
  });
  const faults = (await tab.evaluate(brokenRules, screens.laptop)).map((fault) => fault.join(": "));
  const planted = [
    'clipped text: "outside"', 'small text: "tiny"', 'missing value: "NaN"', 'overlapping texts: "under" and "over"',
    'text on a line of the step: "struck"', "sideways scrolling",
  ];
  refuse(planted.filter((wanted) => !faults.some((fault) => fault.startsWith(wanted))).map((wanted) => `missed ${wanted}`));
}

module.exports = [
  { name: "planted faults", page: "full_valley", screen: screens.laptop, test: plantedFaults },
  { name: "keyboard", page: "full_valley", screen: screens.laptop, test: keyboard },
  { name: "space bar after Back", page: "full_valley", screen: screens.laptop, test: spaceAfterBack },
  { name: "touch", page: "full_valley", screen: screens.phone, test: touch, only: "chromium" },
  { name: "speed", page: "full_valley", screen: screens.laptop, test: speed },
  { name: "links", page: "full_valley", screen: screens.laptop, test: links },
  { name: "text stays text", page: "full_markup", screen: screens.laptop, test: textStaysText },
  { name: "long run", page: "full_annealing", screen: screens.laptop, test: longRun },
  ...Object.values(screens).map((screen) => ({ name: "accessibility", page: "full_tableau", screen, test: accessibility, only: "chromium" })),
];

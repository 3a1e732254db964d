// explore(), served by R on this machine and used as a class would use it.
"use strict";
const assert = require("node:assert/strict");
const { spawn, execFile } = require("node:child_process");
const { promisify } = require("node:util");
const { brokenRules, faultLines, accessibilityLines, refuse } = require("./rules.js");

const prelude = [
  "library(optimlab)",
  "valley <- function(x) (1 - x[1])^2 + 5 * (x[2] - x[1]^2)^2",
  'uses <- rbind("oak <b>boards</b>" = c(2, 1), "machine hours" = c(1, 3))',
  'workshop <- function(rhs = c(10, 15), chairs = 2) lp_model(uses, rhs, c("dining tables" = 3, chairs = chairs))',
];
const script = (code) => [...prelude, code].flatMap((line) => ["-e", line]);

async function withApp(app, use) {
  const code = `shiny::runApp(${app.call}, quiet = TRUE, launch.browser = function(url) writeLines(url))`;
  const server = spawn("Rscript", script(code));
  let said = "";
  server.stderr.on("data", (text) => { said += text; });
  try {
    await use(await new Promise((resolve, reject) => {
      server.stdout.once("data", (url) => resolve(String(url).trim()));
      server.once("close", () => reject(new Error(`${app.name} did not start: ${said}`)));
    }));
  } finally {
    server.kill();
  }
}

// The numbers that R itself gives for some code, which every screen and browser asks for again.
const answers = new Map();
function numbersFromR(code) {
  if (!answers.has(code)) answers.set(code, promisify(execFile)("Rscript", script(`cat(format(${code}, digits = 15))`)));
  return answers.get(code).then(({ stdout }) => stdout.trim().split(/\s+/).map(Number));
}

const settled = (tab) => tab.waitForFunction(() => document.querySelector("#picture").getAttribute("aria-busy") === "false", { polling: 10 });
const textOf = (tab, selector) => tab.$eval(selector, (node) => node.textContent);
const readoutOf = (tab, name) => tab.$eval(`[name="${name}"]`, (slider) => slider.getAttribute("aria-valuetext"));

async function assertShows(tab, code) {
  const text = await tab.$eval("#answer", (node) => node.innerText);
  const shown = [...text.matchAll(/(-?[\d.]+(?:e[-+]?\d+)?)(?:\/(\d+))?/g)].map(([, above, below]) => parseFloat(above) / (below ?? 1));
  const lacking = (await numbersFromR(code)).filter((wanted) => !shown.some((x) => Math.abs(x - wanted) <= 1e-5 * Math.abs(wanted)));
  assert.deepEqual(lacking, [], `the answer lacks ${lacking} of ${code}:\n${text}`);
}

// Sets a slider or a menu to the value with that text, or a slider to that position.
async function choose(tab, selector, wanted) {
  await tab.$eval(selector, (control, wanted) => {
    const texts = control.dataset.texts?.split(" ") ?? [...(control.options ?? [])].map((option) => option.text);
    if (typeof wanted === "string" && !texts.includes(wanted)) throw new Error(`${control.name} does not offer ${wanted}`);
    control.value = typeof wanted === "string" ? texts.indexOf(wanted) + 1 : wanted;
    control.dispatchEvent(new Event("input", { bubbles: true }));
  }, wanted);
  await settled(tab);
}

// The rules of every picture, on the whole run and on one step.
async function checkLooks(tab, screen, screenshot) {
  const results = [];
  for (const [frame, position] of [[1, 1], ["all", 1e6]]) {
    await choose(tab, "#step", position);
    results.push({ frame, faults: await tab.evaluate(brokenRules, screen) });
    await screenshot(frame);
  }
  refuse([...faultLines(results), ...(await accessibilityLines(tab))]);
}

// From a slider's move to the frame after the new picture. The slider ends where it began.
async function redrawTimes(tab, name) {
  const times = await tab.$eval(`[name="${name}"]`, async (slider) => {
    const times = [];
    for (let i = 0; i < 10; i++) {
      const started = performance.now();
      await new Promise((resolve) => {
        new MutationObserver((changes, observer) => { observer.disconnect(); requestAnimationFrame(() => setTimeout(resolve)); })
          .observe(document.querySelector("#picture"), { childList: true });
        slider.value = Number(slider.value) + (i % 2 ? 1 : -1);
        slider.dispatchEvent(new Event("input"));
      });
      times.push(Math.round(performance.now() - started));
    }
    return times.slice(1).sort((a, b) => a - b);
  });
  return `redraws in ${times[4]} ms (the median of 9; at most ${times[8]} ms)`;
}

// Presses the map at shares of its width and its height, and gives the start that the fields then show.
async function pressMap(tab, press, across, down) {
  const at = await tab.$eval("svg.panel", (panel, across, down) => {
    panel.ownerSVGElement.scrollIntoView({ block: "center" });
    const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => panel[name].baseVal.value);
    const point = new DOMPoint(x + across * width, y + down * height).matrixTransform(panel.ownerSVGElement.getScreenCTM());
    return [point.x, point.y];
  }, across, down);
  const before = await textOf(tab, "#working");
  await press(...at);
  await tab.waitForFunction((before) => document.querySelector("#working").textContent !== before, { polling: 10 }, before);
  await settled(tab);
  return tab.$$eval("#start input", (fields) => fields.map((field) => field.valueAsNumber));
}

async function descent(tab, press) {
  const start = await pressMap(tab, press, 0.75, 0.25);
  assert.ok(Math.hypot(start[0] - 1, start[1] - 2) < 0.05, `a press at (1, 2) made the start (${start})`);
  const run = (settings) => `unlist(gradient_descent(valley, c(${start}), ${settings})[c("x_opt", "f_opt")])`;
  await tab.focus('[name="a"]');
  await tab.keyboard.press("ArrowRight");
  await settled(tab);
  assert.equal(await readoutOf(tab, "a"), "0.025");
  await assertShows(tab, run("a = 0.025"));

  // R sends only what is new in a picture, and now and then all of it.
  const drawing = () => tab.$eval("svg.panel", (panel) => panel.innerHTML);
  const first = await drawing();
  for (const rate of ["0.001", "0.03", "0.025"]) await choose(tab, '[name="a"]', rate);
  assert.ok((await drawing()) === first, "the same setting gave another picture");

  await choose(tab, '[name="a"]', "1");
  assert.match(await textOf(tab, "#answer"), /diverged/);
  await tab.$eval("#start input", (field) => { field.focus(); field.select(); });
  await tab.keyboard.press("Backspace");
  await settled(tab);
  assert.match(await textOf(tab, "#notes"), /The start needs a number/);
  await tab.keyboard.type(String(start[0]));

  const isOffered = (name) => tab.$eval(`[name="${name}"]`, (slider) => slider.checkVisibility());
  assert.equal(await isOffered("momentum_decay"), false);
  await choose(tab, '[name="a"]', "0.01");
  await choose(tab, '[name="update"]', "momentum");
  assert.equal(await isOffered("momentum_decay"), true);
  assert.equal(await textOf(tab, "#notes"), "");
  await assertShows(tab, run('a = 0.01, update = "momentum"'));
  await choose(tab, "#step", 7);
  assert.match(await textOf(tab, "#working h2"), /^Step 7/);
}

async function swarm(tab) {
  await choose(tab, '[name="inertia"]', "0.4");
  await assertShows(tab, `{ set.seed(1); particle_swarm(rastrigin, c(-5, -5), c(5, 5), x0 = c(3, 4), population = 20, inertia = 0.4, K = 30)$x_opt }`);
}

async function linear(tab) {
  await choose(tab, '[name=".rhs1"]', "12");
  await choose(tab, '[name=".cost2"]', "4");
  await assertShows(tab, 'unlist(solve_lp(workshop(c(12, 15), 4))[c("x_opt", "f_opt", "duals")])');
  assert.match(await textOf(tab, "#answer"), /oak <b>boards<\/b>/);
  assert.equal(await tab.$("main b"), null, "a name has become an element");
  await choose(tab, '[name=".level"]', 101);
  assert.ok(Number(await readoutOf(tab, ".level")) > 27, "the line's level is not shown");
  assert.match(await textOf(tab, "#answer"), /beyond every feasible point/);
}

const apps = [
  { name: "explore_descent", call: "explore(valley, x = c(-1.5, 1.5), a = 0.02, xlim = c(-2, 2), ylim = c(-1, 3))", timed: "a", test: descent },
  { name: "explore_swarm", call: "explore(rastrigin, particle_swarm)", timed: "inertia", test: swarm },
  { name: "explore_linear", call: "explore(workshop())", timed: ".rhs1", test: linear },
];

module.exports = { apps, withApp, checkLooks, redrawTimes };

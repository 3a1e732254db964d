// The browsers, and the screens on which they show each page.
"use strict";
const fs = require("node:fs");
const path = require("node:path");
const puppeteer = require("puppeteer-core");

// `leastText` is the smallest size of text allowed, in pixels.
const screens = {
  phone: { width: 390, height: 844, leastText: 11, touch: true },
  laptop: { width: 1366, height: 768, leastText: 11, touch: false },
  projector: { width: 1920, height: 1080, leastText: 16, touch: false },
};

function onPath(...commands) {
  const folders = process.env.PATH.split(path.delimiter);
  return commands.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(fs.existsSync);
}

function launch(name) {
  if (name === "firefox") return puppeteer.launch({ browser: "firefox", executablePath: onPath("firefox-esr", "firefox") });
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  // Chromium does not start as root with its sandbox.
  if (process.getuid?.() === 0) args.push("--no-sandbox");
  return puppeteer.launch({ executablePath: onPath("chromium"), args });
}

// Runs `use` on a new tab. An error in the page's own scripts fails it too.
async function withTab(browser, screen, use) {
  const tab = await browser.instance.newPage();
  const errors = [];
  tab.on("pageerror", (error) => errors.push(error.message));
  // Firefox cannot be made to act as a phone, and so is only as narrow as one.
  const phone = screen.touch && browser.name === "chromium" ? { isMobile: true, hasTouch: true } : {};
  try {
    await tab.setViewport({ width: screen.width, height: screen.height, ...phone });
    await use(tab, errors);
    if (errors.length > 0) throw new Error(`the page's script failed: ${errors[0]}`);
  } finally {
    await tab.close();
  }
}

const drawn = (tab) => tab.waitForFunction(() => document.querySelector("#picture")?.childElementCount > 0, { polling: 10 });

// A page whose script has failed will never be drawn, so there is no need to wait for it.
async function open(tab, url) {
  let fail;
  const failed = new Promise((resolve) => { fail = resolve; });
  tab.on("pageerror", fail);
  try {
    await tab.goto(url);
    const error = await Promise.race([failed, drawn(tab).then(() => null)]);
    if (error) throw error;
  } finally {
    tab.off("pageerror", fail);
  }
}

module.exports = { screens, launch, withTab, drawn, open };

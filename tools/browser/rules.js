// The rules that every picture must keep, judged from what the browser has rendered.
"use strict";
const fs = require("node:fs");

// Runs in the page, and gives a list of [rule, what breaks it].
function brokenRules(screen) {
  const picture = document.querySelector("#picture");
  const faults = [];
  const quoted = (text) => JSON.stringify(text.words.slice(0, 40));
  // Boxes may share this many pixels, which is the rounding of a font's measures.
  const slack = 1;
  const pen = (window.measuringPen ??= document.createElement("canvas").getContext("2d"));

  const boxAround = (points) => ({
    left: Math.min(...points.map((p) => p.x)), right: Math.max(...points.map((p) => p.x)),
    top: Math.min(...points.map((p) => p.y)), bottom: Math.max(...points.map((p) => p.y)),
  });
  const onScreen = (matrix, left, top, right, bottom) =>
    boxAround([[left, top], [right, top], [left, bottom], [right, bottom]].map(([x, y]) => new DOMPoint(x, y).matrixTransform(matrix)));
  const common = (a, b) => ({
    left: Math.max(a.left, b.left), right: Math.min(a.right, b.right), top: Math.max(a.top, b.top), bottom: Math.min(a.bottom, b.bottom),
  });
  const isSolid = (box) => box.right - box.left > slack && box.bottom - box.top > slack;
  const sticksOut = (box, frame) =>
    Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom) > slack;
  const matrixOf = (node) => DOMMatrix.fromMatrix(node.getScreenCTM());

  function panelBox(panel) {
    const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => panel[name].baseVal.value);
    return onScreen(matrixOf(panel.parentNode), x, y, x + width, y + height);
  }

  // The box of a line of the picture's text is that of its ink, not of its font.
  function pictureText(node, style) {
    const [first, last] = [0, node.getNumberOfChars() - 1].map((i) => node.getExtentOfChar(i));
    pen.font = `${style.fontStyle} ${style.fontWeight} 100px ${style.fontFamily}`;
    const ink = pen.measureText(node.textContent);
    const unit = parseFloat(style.fontSize) / 100;
    const baseline = first.y + first.height / 2 + (unit * (ink.fontBoundingBoxAscent - ink.fontBoundingBoxDescent)) / 2;
    const matrix = matrixOf(node);
    const box = onScreen(
      matrix, first.x, baseline - unit * ink.actualBoundingBoxAscent, last.x + last.width, baseline + unit * ink.actualBoundingBoxDescent,
    );
    return { size: 100 * unit * Math.hypot(matrix.c, matrix.d), boxes: [box], panel: node.closest("svg.panel"), owner: node.closest("text") };
  }

  // What can be scrolled into view is not clipped, and until then it covers nothing.
  function pageText(textNode, style, words) {
    const range = document.createRange();
    range.selectNodeContents(textNode);
    let boxes = [...range.getClientRects()].map(({ left, right, top, bottom, height }) => ({ left, right, top: top + height / 4, bottom: bottom - height / 4 }));
    for (let node = textNode.parentElement; node !== document.body; node = node.parentElement) {
      const { overflowX, overflowY } = getComputedStyle(node);
      if (overflowX === "visible") continue;
      const frame = node.getBoundingClientRect();
      // Text for screen readers alone is kept in a box of one pixel.
      if (!isSolid(frame)) return null;
      const scrolls = /auto|scroll/.test(overflowX + overflowY);
      if (!scrolls && boxes.some((box) => sticksOut(box, frame))) faults.push(["clipped text", quoted({ words })]);
      boxes = boxes.map((box) => common(box, frame)).filter(isSolid);
    }
    return { size: parseFloat(style.fontSize), boxes, owner: textNode };
  }

  const texts = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const parent = walker.currentNode.parentElement;
    const words = walker.currentNode.data.trim();
    if (words === "" || parent.closest("script, style, title, desc, option, noscript") || !parent.checkVisibility({ visibilityProperty: true })) continue;
    const style = getComputedStyle(parent);
    const text = parent instanceof SVGElement ? pictureText(parent, style) : pageText(walker.currentNode, style, words);
    if (text) texts.push({ ...text, words, drawn: picture.contains(parent) });
  }
  for (const field of document.querySelectorAll("select, input[type=number]")) {
    texts.push({ words: `the field ${field.id}`, size: parseFloat(getComputedStyle(field).fontSize), boxes: [] });
  }

  const frame = picture.getBoundingClientRect();
  const panels = new Map([...picture.querySelectorAll("svg.panel")].map((panel) => [panel, panelBox(panel)]));
  texts.forEach((text, i) => {
    if (text.size < screen.leastText - 0.05) faults.push(["small text", `${quoted(text)} at ${text.size.toFixed(1)} px`]);
    if (/\b(NaN|undefined)\b|\[object /.test(text.words)) faults.push(["missing value", quoted(text)]);
    if (text.drawn && [frame, panels.get(text.panel) ?? frame].some((limit) => sticksOut(text.boxes[0], limit))) {
      faults.push(["clipped text", quoted(text)]);
    }
    for (const other of texts.slice(0, i)) {
      if (other.owner !== text.owner && text.boxes.some((a) => other.boxes.some((b) => isSolid(common(a, b))))) {
        faults.push(["overlapping texts", `${quoted(other)} and ${quoted(text)}`]);
      }
    }
  });

  // No point of a line is nearer to a text than the last one less the way between them, so the
  // samples can stride. That holds only within one unbroken piece.
  function coveringTexts(piece, matrix, candidates) {
    const scale = Math.hypot(matrix.a, matrix.b);
    const length = piece.getTotalLength();
    const left = new Set(candidates);
    for (let at = 0; length > 0 && at <= length; ) {
      const { x, y } = DOMPoint.fromPoint(piece.getPointAtLength(at)).matrixTransform(matrix);
      let nearest = Infinity;
      for (const text of left) {
        const box = text.boxes[0];
        const gap = Math.max(box.left - x, x - box.right, box.top - y, y - box.bottom);
        if (gap < -slack / 2) left.delete(text);
        else nearest = Math.min(nearest, gap);
      }
      at += Math.max(nearest, 1) / scale;
    }
    return candidates.filter((text) => !left.has(text));
  }

  for (const line of picture.querySelectorAll("svg.panel .current :is(path, line, polyline)")) {
    const style = getComputedStyle(line);
    if (style.stroke === "none" || (style.fill !== "none" && line.tagName !== "line")) continue;
    const candidates = texts.filter((text) => text.panel === line.closest("svg.panel"));
    const pieces = line.tagName !== "path" ? [line] : (line.getAttribute("d") ?? "").split(/(?=M)/).map((d) => {
      const piece = line.cloneNode();
      piece.setAttribute("d", d);
      return piece;
    });
    for (const text of new Set(pieces.flatMap((piece) => coveringTexts(piece, matrixOf(line), candidates)))) {
      faults.push(["text on a line of the step", quoted(text)]);
    }
  }

  const unset = picture.outerHTML.match(/[\w-]+="[^"]*(NaN|undefined|Infinity)/);
  if (unset) faults.push(["missing value", `the attribute ${unset[0].slice(0, 60)}`]);

  const pageWidth = document.documentElement.scrollWidth;
  if (pageWidth > screen.width) faults.push(["sideways scrolling", `the page is ${pageWidth} px wide`]);

  // On a phone the picture has the whole width, and elsewhere the working stands beside it.
  const parts = [...panels.values(), ...texts.filter((text) => text.drawn).map((text) => text.boxes[0])];
  const used = boxAround(parts.flatMap((box) => [{ x: box.left, y: box.top }, { x: box.right, y: box.bottom }]));
  const [width, height] = [used.right - used.left, used.bottom - used.top];
  const fills = screen.touch ? width >= 0.8 * screen.width : width >= 0.45 * screen.width && height >= 0.45 * screen.height;
  if (panels.size === 0) faults.push(["small picture", "there is no panel"]);
  else if (!fills) faults.push(["small picture", `${Math.round(width)} by ${Math.round(height)} px`]);
  return faults;
}

// Runs in the page, and shows one frame as the slider would.
async function showFrame(frame) {
  const slider = document.querySelector("#position");
  slider.value = frame;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
}

// Up to `most` frames, evenly chosen, with the start, the last step and the answer.
function chosenFrames(last, most = 12) {
  const steps = Array.from({ length: most - 1 }, (_, i) => Math.round((i * Math.max(last - 1, 0)) / (most - 2)));
  return [...new Set([...steps, last])];
}

// A list of { frame, faults } for the open animation. One call does it all, as calls are slow.
const checkFrames = (tab, screen) => tab.evaluate(`(async () => {
  const results = [];
  for (const frame of (${chosenFrames})(Number(document.querySelector("#position").max))) {
    await (${showFrame})(frame);
    results.push({ frame, faults: (${brokenRules})(${JSON.stringify(screen)}) });
  }
  return results;
})()`);

// A line for each broken rule, with the texts that break it and the steps at which they do.
function faultLines(results) {
  const rules = new Map();
  for (const { frame, faults } of results) {
    for (const [rule, what] of faults) {
      if (!rules.has(rule)) rules.set(rule, { frames: new Set(), cases: new Set() });
      rules.get(rule).frames.add(frame);
      rules.get(rule).cases.add(what);
    }
  }
  return [...rules].map(([rule, { frames, cases }]) => {
    const more = cases.size > 4 ? `; and ${cases.size - 4} more` : "";
    return `${rule} at step ${[...frames].join(", ")}: ${[...cases].slice(0, 4).join("; ")}${more}`;
  });
}

async function accessibilityLines(tab) {
  await tab.evaluate(fs.readFileSync(require.resolve("axe-core/axe.min.js"), "utf8"));
  return tab.evaluate(async () => {
    const { violations } = await window.axe.run({ resultTypes: ["violations"] });
    return violations.map(({ id, help, nodes }) => `axe's ${id} (${help}): ${nodes.slice(0, 4).map((node) => node.target).join("; ")}`);
  });
}

function refuse(lines) {
  if (lines.length > 0) throw new Error(lines.join("\n"));
}

module.exports = { brokenRules, showFrame, checkFrames, faultLines, accessibilityLines, refuse };

"use strict";
// Draws what R has laid out (R/scene_page.R). Text is only ever set as text, so no label can become markup.

const EM = 16;

function add(parent, tag, attributes = {}, text) {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

// The columns of one shape, out of those of all.
function shapeOf(shapes, number) {
  return Object.fromEntries(Object.entries(shapes).map(([name, column]) => {
    let total = 0;
    column.ends ??= column.counts.map((count) => (total += count));
    return [name, column.cells.slice(column.ends[number] - column.counts[number], column.ends[number])];
  }));
}

// R's plotting symbols, by their numbers.
function symbol(parent, [x, y], { shape, size, colour }, fill) {
  const r = 4 * size;
  const square = `M${-r} ${-r}H${r}V${r}H${-r}Z`;
  const d = {
    0: square,
    4: `M${-r} ${-r}L${r} ${r}M${-r} ${r}L${r} ${-r}`,
    22: square,
    23: `M${-1.3 * r} 0L0 ${1.3 * r}L${1.3 * r} 0L0 ${-1.3 * r}Z`,
    24: `M${-1.2 * r} ${0.7 * r}H${1.2 * r}L0 ${-1.4 * r}Z`,
    25: `M${-1.2 * r} ${-0.7 * r}H${1.2 * r}L0 ${1.4 * r}Z`,
  }[shape];
  const style = { stroke: colour[0], fill: shape === 16 ? colour[0] : fill };
  if (d) add(parent, "path", { d, transform: `translate(${x} ${y})`, ...style });
  else add(parent, "circle", { cx: x, cy: y, r, ...style });
}

function arrowhead([x0, y0], [x1, y1], size) {
  const angle = Math.atan2(y1 - y0, x1 - x0);
  const length = 6 * EM * (0.03 + 0.035 * size);
  const barb = (turn) => `${x1 - length * Math.cos(angle + turn)} ${y1 - length * Math.sin(angle + turn)}`;
  return x0 === x1 && y0 === y1 ? "" : `M${barb(0.35)}L${x1} ${y1}L${barb(-0.35)}`;
}

function write(parent, [x, y], text, { size, colour, fill, adj, angle, role }) {
  const lines = text.split("\n");
  const node = add(parent, "text", {
    "font-size": EM * size, "text-anchor": ["start", "middle", "end"][2 * adj], fill: colour[0],
    "font-weight": role === "main" ? "bold" : "normal",
    stroke: fill[0], "stroke-width": 4, "stroke-linejoin": "round", "paint-order": "stroke",
  });
  if (angle) node.setAttribute("transform", `rotate(${-angle} ${x} ${y})`);
  lines.forEach((line, i) => add(node, "tspan", { x, y: y + EM * size * (0.35 + 1.2 * (i - (lines.length - 1) / 2)) }, line));
}

function drawLayer(area, { layers, shapes }, number, place) {
  const style = layers.styles[layers.style[number]];
  const { kind } = style;
  const data = shapeOf(shapes, layers.data[number]);
  const group = add(area, "g", { class: style.current ? `${kind} current` : kind });
  const points = data.x.slice(0, layers.shown[number] < 0 ? Infinity : layers.shown[number]).map((x, i) => place(x, data.y[i]));
  const [fill, rim] = [style.fill, style.colour].map((colours) => (i) => colours[i % colours.length]);
  const pen = {
    stroke: rim(0), "stroke-width": style.size, "stroke-linejoin": "round", "stroke-dasharray": style.line === 2 ? "6 4" : "none", fill: "none",
  };
  const pieces = [[]];
  for (const point of points) point ? pieces[pieces.length - 1].push(point.join(" ")) : pieces.push([]);
  const outlines = pieces.map((piece) => (piece.length ? "M" + piece.join("L") : ""));
  if (kind === "lines") add(group, "path", { d: outlines.join(""), ...pen });
  if (kind === "area") add(group, "path", { d: outlines.join(""), fill: fill(0), "fill-rule": "evenodd" });
  if (kind === "polygon") outlines.forEach((d, i) => d && add(group, "path", { d: d + "Z", ...pen, stroke: rim(i), fill: fill(i) }));
  points.forEach((point, i) => {
    if (!point) return;
    if (kind === "points") symbol(group, point, style, fill(i));
    if (kind === "text") write(group, point, data.label[i], style);
    const end = data.xend.length > 0 && place(data.xend[i], data.yend[i]);
    if (end) add(group, "path", { d: `M${point}L${end}` + (kind === "arrows" ? arrowhead(point, end, style.size) : ""), ...pen });
  });
}

function panelOf([left, top, width, height, x0, x1, y0, y1, log, layers]) {
  const lift = log ? Math.log10 : (y) => y;
  return {
    layers, x: EM * left, y: EM * top, width: EM * width, height: EM * height,
    place(x, y) {
      const shares = [(x - x0) / (x1 - x0), 1 - (lift(y) - lift(y0)) / (lift(y1) - lift(y0))];
      if (x === null || y === null || !shares.every(Number.isFinite)) return null;
      // Browsers drop a path that reaches very far beyond the frame.
      const far = Math.max(1, Math.hypot(...shares) / 1000);
      return [(EM * width * shares[0]) / far, (EM * height * shares[1]) / far];
    },
    unplace(across, down) {
      const y = lift(y1) + down * (lift(y0) - lift(y1));
      return { x: x0 + across * (x1 - x0), y: log ? 10 ** y : y };
    },
  };
}

// A picture has two entries for each panel: its inside, and what lies around it on the whole picture.
function drawPicture(svg, tables, [narrow, wide]) {
  const isWide = svg.parentElement.clientWidth >= 740;
  const parts = (isWide ? wide : narrow).map(panelOf);
  svg.replaceChildren();
  svg.classList.toggle("narrow", !isWide);
  svg.setAttribute("viewBox", `0 0 ${parts[1].width} ${parts[1].height}`);
  svg.panels = parts.filter((part, i) => i % 2 === 0);
  parts.forEach(({ layers, place, x, y, width, height }, i) => {
    const area = i % 2 === 0 ? add(svg, "svg", { class: "panel", x, y, width, height }) : add(svg, "g", { class: "around" });
    for (const number of layers) drawLayer(area, tables, number, place);
  });
}

// The panel, counted from 0, and the point of its data that a pointer is on, or null.
function pointAt(svg, { clientX, clientY }) {
  const at = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
  for (const [panel, { x, y, width, height, unplace }] of (svg.panels ?? []).entries()) {
    const shares = [(at.x - x) / width, (at.y - y) / height];
    if (shares.every((share) => share >= 0 && share <= 1)) return { panel, ...unplace(...shares) };
  }
  return null;
}

// A table that is wider than its room is split into several, each of which repeats the first column.
function writeTable(parent, line) {
  const texts = line.split("\x03");
  const note = texts.pop();
  const rows = texts.map((row) => row.split("\x04"));
  const tableOf = (columns) => {
    const table = add(parent, "table");
    rows.forEach((cells, i) => {
      const row = add(table, "tr");
      for (const j of columns) add(row, i === 0 && cells[j].trim() ? "th" : "td", {}, cells[j]);
    });
    return table;
  };
  const whole = tableOf([...rows[0].keys()]);
  const room = parent.clientWidth;
  if (whole.offsetWidth > room) {
    const widths = [...whole.rows[0].cells].map((cell) => cell.offsetWidth + 1);
    const width = (columns) => columns.reduce((sum, j) => sum + widths[j], 0);
    const parts = [[0]];
    for (let j = 1; j < widths.length; j++) {
      if (parts.at(-1).length > 1 && width([...parts.at(-1), j]) > room) parts.push([0]);
      parts.at(-1).push(j);
    }
    whole.remove();
    for (const columns of parts) tableOf(columns).classList.toggle("tight", width(columns) > room);
  }
  if (note) add(parent, "p", { class: "hint" }, note);
}

// `steps` has a text of page_text() for each run.
function writeWorking(parent, steps) {
  parent.replaceChildren();
  for (const step of [steps].flat()) {
    const [title, ...lines] = step.split("\n");
    add(parent, "h2", {}, title);
    for (const line of lines) {
      if (line.includes("\x03")) {
        writeTable(parent, line);
        continue;
      }
      const paragraph = add(parent, "p");
      line.split("\x01").forEach((part, i) => {
        if (i % 2) add(paragraph, "span", { class: "matrix" }, part.replaceAll("\x02", "\n"));
        else part.split("\x05").forEach((words, j) => add(paragraph, j % 2 ? "code" : "span", {}, words));
      });
    }
  }
}

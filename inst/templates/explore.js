// Sends the settings of explore() to R (R/explore_server.R), and shows its replies. It follows scene.js.
const byId = (id) => document.getElementById(id);
const picture = byId("picture");
const stepSlider = byId("step");
const controls = [...document.querySelectorAll(".row :is(input, select):not(#step)")];
const startFields = [...document.querySelectorAll("#start input")];

let step = -1;
let request = 0;
let waiting = true;
let changed = false;
let shown = null;

function setReadout(slider, text) {
  slider.setAttribute("aria-valuetext", text);
  slider.parentElement.querySelector(".readout").textContent = text;
}

// One request is under way at a time, so that R does not fall behind a slider that is dragged.
function send() {
  changed = waiting;
  if (waiting) return;
  waiting = true;
  picture.setAttribute("aria-busy", true);
  Shiny.setInputValue("positions", controls.map((control) => Number(control.value)));
  Shiny.setInputValue("start", startFields.map((field) => field.valueAsNumber));
  Shiny.setInputValue("step", step);
  Shiny.setInputValue("request", ++request);
}

const joined = (before, added) =>
  Array.isArray(added) ? before.concat(added) : Object.fromEntries(Object.keys(added).map((name) => [name, joined(before[name], added[name])]));

function draw() {
  if (!shown) return;
  drawPicture(picture, shown.tables, shown.pictures);
  for (const part of ["answer", "working"]) {
    if (byId("view").classList.contains("stale")) byId(part).replaceChildren();
    else writeWorking(byId(part), shown[part]);
  }
}

// After an error the last picture stays, pale, so that another start can be clicked.
function receive(view) {
  controls.forEach((control, i) => { control.parentElement.hidden = !view.active[i]; });
  byId("notes").replaceChildren();
  for (const note of view.notes) add(byId("notes"), "p", {}, note);
  byId("view").classList.toggle("stale", !view.pictures);
  if (view.pictures) {
    shown = { ...view, tables: view.fresh ? view.tables : joined(shown.tables, view.tables) };
    document.title = byId("title").textContent = view.title;
    view.readouts.forEach((text, i) => text && setReadout(controls[i], text));
    stepSlider.max = view.count + 1;
    if (!changed) stepSlider.value = view.step < 0 ? view.count + 1 : view.step;
    setReadout(stepSlider, view.step < 0 ? "all" : `${view.step} of ${view.count}`);
  }
  draw();
  waiting = false;
  if (changed) send();
  else picture.setAttribute("aria-busy", false);
}

for (const control of controls) {
  const label = () => {
    if (control.dataset.texts && !shown?.readouts[controls.indexOf(control)]) {
      setReadout(control, control.dataset.texts.split(" ")[control.value - 1]);
    }
  };
  control.oninput = () => { label(); send(); };
  label();
}
for (const field of startFields) field.oninput = send;
stepSlider.oninput = () => {
  step = stepSlider.value === stepSlider.max ? -1 : Number(stepSlider.value);
  send();
};
picture.classList.toggle("clickable", startFields.length > 0);
picture.onclick = (event) => {
  const at = pointAt(picture, event);
  if (at?.panel !== 0 || startFields.length === 0) return;
  startFields.forEach((field, i) => {
    field.value = Number((Math.round([at.x, at.y][i] / field.step) * field.step).toPrecision(12));
  });
  send();
};
window.onresize = draw;

Shiny.outputBindings.register(Object.assign(new Shiny.OutputBinding(), {
  find: (scope) => $(scope).find("#view"),
  renderValue: (element, json) => receive(JSON.parse(json)),
  // Before the first request there is an error without a message, for which Shiny would empty the element.
  renderError: (element, { message }) => message && receive({ notes: [message], active: controls.map(() => true) }),
}), "optimlab.view");
$(document).on("shiny:sessioninitialized", () => {
  waiting = false;
  send();
});

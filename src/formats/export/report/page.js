
// The page: the plan's data, the figures, the timeline and the clock. Users' text only ever becomes text nodes.

const PLAY_MS = 30000;
const SLIDER_STEPS = 1000;
const byId = id => document.getElementById(id);
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const figure = value => value.toLocaleString("en", Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 });
const streetName = street => street.name ?? `Arc ${street.index}`;

function make(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

function coloured(element, colour) {
  element.style.setProperty("--colour", colour);
  return element;
}

function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  points.forEach((value, at) => {
    box[at % 2] = Math.min(box[at % 2], value);
    box[at % 2 + 2] = Math.max(box[at % 2 + 2], value);
  });
  return box;
}

function readModel() {
  const model = JSON.parse(byId("plan").textContent);
  model.streets = model.streets.map(([name, priority, skipped, lane, points], index) => (
    { index, name, class: priority, skipped, lane, points, box: boxOf(points) }));
  for (const vehicle of model.vehicles) {
    vehicle.legs = vehicle.legs.map(([street, reversed, serve, start, end]) => (
      { vehicle, street: model.streets[street], reversed, serve, start, end }));
  }
  const legs = model.vehicles.flatMap(vehicle => vehicle.legs).sort((a, b) => a.end - b.end);
  model.serving = legs.filter(leg => leg.serve);
  model.driving = legs.filter(leg => !leg.serve);
  model.skipped = model.streets.filter(street => street.skipped);
  model.classes.forEach(priority => (priority.legs = []));
  for (const leg of model.serving) {
    leg.street.service = leg;
    model.classes[leg.street.class - 1].legs.push(leg);
  }
  model.begin = legs.reduce((begin, leg) => Math.min(begin, leg.start), legs[0]?.start ?? 0);
  model.finish = legs.at(-1)?.end ?? 0;
  model.span = model.finish - model.begin || 1;
  return model;
}

const model = readModel();
/** Where a time lies on the timeline, in percent. */
const along = time => 100 * (time - model.begin) / model.span;

function showSummary() {
  byId("summary").textContent = `${count(model.serving.length, "task")} · ${count(model.vehicles.length, "vehicle")}`
    + ` · variant ${model.variant}\nTotal time ${figure(model.totalTime)}`;
  const unplaced = model.map ? model.streets.slice(0, model.arcs).filter(street => !street.points.length).length : 0;
  Object.assign(byId("unplaced"), { hidden: !unplaced, textContent: `${count(unplaced, "arc")} not drawn: no coordinates` });
  const [heading, list] = byId("skipped").children;
  byId("skipped").hidden = !model.skipped.length;
  heading.textContent = `${count(model.skipped.length, "street")} not served${model.map ? " (dashed)" : ""}`;
  for (const street of model.skipped) list.append(make("li", "", `${streetName(street)}, class ${street.skipped}`));
}

/** A bar for each class: solid up to its lower bound, and pale from there to its completion time. */
function showClasses() {
  const latest = Math.max(...model.classes.map(({ completion }) => completion)) || 1;
  model.classes.forEach((priority, index) => {
    const { colour, completion, bound, proved, deadline, legs } = priority;
    if (!legs.length && !completion) return;
    const bar = make("div", "bar", make("i", ""), make("i", ""));
    [completion, bound].forEach((time, at) => (bar.children[at].style.width = `${100 * time / latest}%`));
    const gap = bound > 0 ? `bound ${figure(bound)} · gap ${(100 * (completion / bound - 1)).toFixed(1)}%` : "no bound";
    const quality = proved && completion <= bound ? "proved optimal" : gap;
    priority.progress = make("span", "progress");
    byId("classes").append(coloured(make("div", "class",
      make("header", "", make("span", "swatch", `Class ${index + 1}`), make("strong", "", figure(completion))),
      bar,
      make("footer", "", make("span", "", quality), priority.progress),
      deadline === null ? "" : make("footer", "", `deadline ${figure(deadline)}`)), colour));
    const mark = coloured(make("i", ""), colour);
    mark.style.left = `${along(completion)}%`;
    byId("marks").prepend(mark);
  });
}

/** A vehicle's day: a block for each spell of serving one class, and a thin line for driving. */
function strip(vehicle) {
  const shape = tag => document.createElementNS("http://www.w3.org/2000/svg", tag);
  const svg = shape("svg"), outlines = new Map(), classOf = leg => (leg.serve ? leg.street.class : 0);
  svg.setAttribute("viewBox", "0 0 100 16");
  svg.setAttribute("preserveAspectRatio", "none");
  let from = vehicle.legs[0]?.start;
  vehicle.legs.forEach((leg, at) => {
    const next = vehicle.legs[at + 1], priority = classOf(leg);
    if (next && classOf(next) === priority) return;
    const [top, bottom] = priority ? [0, 16] : [7, 9];
    const block = `M${along(from)} ${top}H${along(leg.end)}V${bottom}H${along(from)}z`;
    outlines.set(priority, (outlines.get(priority) ?? "") + block);
    from = leg.end;
  });
  for (const [priority, outline] of outlines) {
    const path = svg.appendChild(shape("path"));
    path.setAttribute("d", outline);
    path.setAttribute("fill", model.classes[priority - 1]?.colour ?? "#aab1ba");
  }
  return svg;
}

function showTimeline() {
  const step = roundDown(model.span / 4);
  for (let tick = 0, first = Math.ceil(model.begin / step); tick < 12; tick++) {
    const time = (first + tick) * step;
    if (time <= model.finish) byId("ticks").appendChild(make("span", "", figure(time))).style.left = `${along(time)}%`;
  }
  for (const vehicle of model.vehicles) {
    const load = figure(vehicle.load) + (vehicle.capacity === null ? "" : ` / ${figure(vehicle.capacity)}`);
    const tasks = figure(vehicle.legs.filter(leg => leg.serve).length);
    const figures = make("span", "figures", make("span", "", tasks), make("span", "", load));
    vehicle.row = coloured(make("button", "row vehicle", make("span", "swatch", vehicle.name), strip(vehicle), figures), vehicle.colour);
    vehicle.row.title = "Show this vehicle alone";
    vehicle.row.onclick = () => restyle({ focus: choice.focus === vehicle ? null : vehicle });
    byId("vehicles").append(vehicle.row);
  }
}

function describe(street) {
  const { service, skipped } = street;
  const detail = service ? `Class ${street.class} · ${service.vehicle.name} · ${figure(service.start)} to ${figure(service.end)}`
    : skipped ? `Class ${skipped} · not served` : street.class ? `Class ${street.class}` : "Not required";
  return `${streetName(street)}\n${detail}`;
}

const map = model.map && new StreetMap(byId("map"), model, describe);
const choice = { colouring: "vehicle", focus: null };
let now = model.finish, playing = null;

function restyle(changes) {
  const { colouring, focus } = Object.assign(choice, changes);
  for (const button of byId("colouring").children) button.ariaPressed = String(button.value === colouring);
  for (const vehicle of model.vehicles) vehicle.row.ariaPressed = String(vehicle === focus);
  byId("vehicles").classList.toggle("focused", focus !== null);
  const shows = vehicle => !focus || vehicle === focus;
  const colourOf = ({ vehicle, serve, street }) => shows(vehicle)
    && (colouring === "vehicle" ? vehicle.colour : serve ? model.classes[street.class - 1].colour : "#7d8692");
  map?.update({ style: { shows, colourOf } });
}

function setTime(time) {
  now = Math.min(time, model.finish);
  byId("time").value = along(now) / 100 * SLIDER_STEPS;
  byId("time").ariaValueText = byId("clock").value = figure(now);
  byId("future").style.transform = `translateX(${along(now)}%)`;
  for (const { legs, progress } of model.classes) {
    if (progress) progress.textContent = `${figure(countEnded(legs, now))} of ${figure(legs.length)}`;
  }
  map?.update({ time: now });
}

function pause() {
  cancelAnimationFrame(playing);
  playing = null;
  byId("play").textContent = "Play";
}

function play() {
  const from = now < model.finish ? now : model.begin, began = performance.now();
  byId("play").textContent = "Pause";
  (function step() {
    setTime(from + model.span * (performance.now() - began) / PLAY_MS);
    if (now < model.finish) playing = requestAnimationFrame(step);
    else pause();
  })();
}

byId("play").onclick = () => (playing ? pause() : play());
byId("time").oninput = ({ target }) => {
  pause();
  setTime(+target.value === SLIDER_STEPS ? model.finish : model.begin + model.span * target.value / SLIDER_STEPS);
};
byId("zoom-in").onclick = () => map.zoom(1.6);
byId("zoom-out").onclick = () => map.zoom(1 / 1.6);
byId("fit").onclick = () => map.fit();
for (const button of byId("colouring").children) button.onclick = () => restyle({ colouring: button.value });
byId("map").hidden = !map;
document.body.classList.toggle("no-map", !map);
showSummary();
showClasses();
showTimeline();
restyle({});
setTime(model.finish);


// The page: the figures, the timeline and the clock.

const PLAY_MS = 30000;
const SLIDER_STEPS = 1000;
/** Where a time lies on the timeline, in percent. */
const along = time => 100 * (time - model.begin) / model.span;

function showSummary() {
  byId("summary").textContent = `${count(model.serving.length, "task")} · ${count(model.vehicles.length, "vehicle")}`
    + ` · variant ${model.variant}`;
  for (const fact of model.facts) byId("facts").append(make("li", "", fact));
  byId("comparison").hidden = !model.comparison.length;
  model.comparison.forEach((cells, row) => byId("comparison").lastElementChild.append(
    make("tr", "", ...cells.map((cell, column) => make(row && column ? "td" : "th", "", cell)))));
  byId("credit").textContent = model.credit;
  const unplaced = model.map ? model.streets.slice(0, model.arcs).filter(street => !street.points.length).length : 0;
  Object.assign(byId("unplaced"), { hidden: !unplaced, textContent: `${count(unplaced, "arc")} not drawn: no coordinates` });
  const [heading, list] = byId("skipped").children;
  byId("skipped").hidden = !model.skipped.length;
  heading.textContent = `${count(model.skipped.length, "street")} not served${model.map ? " (dashed)" : ""}`;
  for (const street of model.skipped) list.append(make("li", "", `${streetName(street)}, class ${street.skipped}`));
}

/** A bar for each class: solid up to its lower bound, and pale from there to its completion time. */
function showClasses() {
  const latest = Math.max(...model.classes.map(({ completion }) => completion)) - model.begin || 1;
  model.classes.forEach((priority, index) => {
    const { colour, completion, bound, quality, deadline, legs } = priority;
    if (!legs.length && !completion) return;
    const bar = make("div", "bar", make("i", ""), make("i", ""));
    [completion, bound ?? completion].forEach((time, at) => (bar.children[at].style.width = `${100 * Math.max(0, time - model.begin) / latest}%`));
    const unit = [model.inMinutes && "min", timeOfDay(completion)].filter(Boolean).join(" · ");
    priority.progress = make("span", "progress");
    byId("classes").append(coloured(make("div", "class",
      make("header", "", make("span", "swatch", `Class ${index + 1}`), make("strong", "", figure(completion)), unit && make("small", "", unit)),
      bar,
      make("footer", "", make("span", "", quality), priority.progress),
      deadline === null ? "" : make("footer", "", `deadline ${moment(deadline)}`)), colour));
    const mark = coloured(make("i", ""), colour);
    mark.style.left = `${along(completion)}%`;
    byId("marks").prepend(mark);
  });
}

/** A vehicle's day: a block for each run of serving one class, a thin line for driving, and its stops. */
function strip(vehicle) {
  const outlines = new Map(), classOf = leg => (leg.serve ? leg.street.class : 0);
  const add = (colour, from, to, top) => outlines.set(colour,
    `${outlines.get(colour) ?? ""}M${along(from)} ${top}H${along(to)}V${16 - top}H${along(from)}z`);
  let from = vehicle.legs[0]?.start;
  vehicle.legs.forEach((leg, at) => {
    const next = vehicle.legs[at + 1], priority = classOf(leg);
    if (next && classOf(next) === priority) return;
    add(model.classes[priority - 1]?.colour ?? "#aab1ba", from, leg.end, priority ? 0 : 7);
    from = leg.end;
  });
  const blocks = [...outlines].map(([fill, d]) => makeShape("path", { d, fill }));
  // The outline keeps a stop of no length in sight.
  const stops = vehicle.stops.map(({ action, start, end }) => makeShape("path",
    { class: action, d: `M${along(start)} 0H${along(end)}V16H${along(start)}z` },
    makeShape("title", {}, `${action}, ${moment(start)} to ${moment(end)}`)));
  return makeShape("svg", { viewBox: "0 0 100 16", preserveAspectRatio: "none" }, ...blocks, ...stops);
}

/** Ticks fall on round numbers, or on round times of day. */
function showTicks() {
  const shift = model.startTime ?? 0, most = model.span / 4;
  const step = model.startTime === null || most > MINUTES_PER_DAY ? roundDown(most)
    : [720, 360, 120, 60, 30, 15, 10, 5, 2].find(minutes => minutes <= most) ?? 1;
  for (let tick = 0, first = Math.ceil((model.begin + shift) / step); tick < 12; tick++) {
    const time = (first + tick) * step - shift;
    if (time > model.finish) break;
    byId("ticks").appendChild(make("span", "", timeOfDay(time) ?? figure(time))).style.left = `${along(time)}%`;
  }
}

function showTimeline() {
  showTicks();
  document.documentElement.style.setProperty("--refill", model.refillColour);
  for (const action of ["refill", "wait"]) {
    const occurs = model.vehicles.some(({ stops }) => stops.some(stop => stop.action === action));
    if (occurs) byId("stop-key").append(make("span", action, action));
  }
  for (const vehicle of model.vehicles) {
    const refills = vehicle.stops.filter(stop => stop.action === "refill").length;
    const capacity = vehicle.capacity === null ? "" : ` / ${refills ? `${refills + 1} × ` : ""}${figure(vehicle.capacity)}`;
    const load = figure(vehicle.load) + capacity;
    const tasks = figure(vehicle.legs.filter(leg => leg.serve).length);
    const figures = make("span", "figures", make("span", "", tasks), make("span", "", load));
    vehicle.row = coloured(make("button", "row vehicle", make("span", "swatch", vehicle.name, vehicle.kind ? make("small", "", vehicle.kind) : ""), strip(vehicle), figures), vehicle.colour);
    vehicle.row.title = "Show this vehicle alone, with its directions";
    vehicle.row.onclick = () => focusOn(choice.focus === vehicle ? null : vehicle);
    byId("vehicles").append(vehicle.row);
  }
}

function describe(street) {
  const { service, skipped } = street;
  const detail = service ? `Class ${street.class} · ${service.vehicle.name} · ${moment(service.start)} to ${moment(service.end)}`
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
  map?.update({ style: { shows, colourOf, focus } });
}

/** Shows one vehicle alone with its directions, or with `null` all of them. */
function focusOn(vehicle) {
  restyle({ focus: vehicle });
  showDirections(vehicle, pointOut, () => focusOn(null));
  map?.update({ cue: null });
  if (vehicle && model.vehicles.length > 1) map?.frameTo(courseOf(vehicle.legs).flat(), STREET_SCALE);
  else map?.fit();
}

/** Goes to the place and time of one line of the directions. */
function pointOut(cue) {
  pause();
  setTime(cue.time);
  map?.update({ cue });
  map?.frameTo([...cue.point, ...courseOf(cue.legs).flat()], STREET_SCALE);
}

function setTime(time) {
  now = Math.min(time, model.finish);
  byId("time").value = along(now) / 100 * SLIDER_STEPS;
  byId("time").ariaValueText = byId("clock").value = moment(now);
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
if (model.vehicles.length === 1) focusOn(model.vehicles[0]);
byId("print").onclick = () => print();
addEventListener("beforeprint", () => makeSheets(choice.focus ? [choice.focus] : model.vehicles));
addEventListener("afterprint", () => byId("sheets").replaceChildren());
setTime(model.finish);

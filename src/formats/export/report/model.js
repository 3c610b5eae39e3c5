// The plan's data, and what all parts of the page share. Users' text only ever becomes text nodes.

const MINUTES_PER_DAY = 24 * 60;
const byId = id => document.getElementById(id);
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const figure = value => value.toLocaleString("en", Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 });
const streetName = street => street.name ?? `Arc ${street.index}`;

function make(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

function makeShape(tag, attributes, ...children) {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.append(...children);
  return shape;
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
    vehicle.stops = vehicle.stops.map(([action, start, end, point]) => ({ action, start, end, point }));
    let next = 0;
    vehicle.cues = vehicle.cues.map(([symbol, instruction, action, distance, clock, time, legs, point], index) => (
      { number: index + 1, symbol, instruction, action, distance, clock, time, point, legs: vehicle.legs.slice(next, next += legs) }));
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
  model.finish = model.vehicles.reduce((latest, { finish }) => Math.max(latest, finish ?? 0), model.begin);
  model.span = model.finish - model.begin || 1;
  return model;
}

const model = readModel();

/** A time as the time of day, or nothing if no start was given. */
function timeOfDay(time) {
  if (model.startTime === null) return null;
  const minutes = (model.startTime + Math.round(time)) % MINUTES_PER_DAY;
  return [Math.floor(minutes / 60), minutes % 60].map(part => String(part).padStart(2, "0")).join(":");
}

const moment = time => timeOfDay(time) ?? figure(time) + (model.inMinutes ? " min" : "");

/** A leg's points as pairs, in the direction of travel. */
function pairsOf({ street: { points }, reversed }) {
  const pairs = Array.from({ length: points.length / 2 }, (_, at) => points.slice(2 * at, 2 * at + 2));
  return reversed ? pairs.reverse() : pairs;
}

const courseOf = legs => legs.flatMap(pairsOf);

/** Path data for arrows at even distances along courses, `shift` pixels to their right. Where they crowd, some are left out. */
function arrowsAlong(courses, view, shift) {
  const SPACING = 55, CELL = 18, taken = new Set();
  let data = "";
  for (const course of courses) {
    const pixels = course.map(([x, y]) => [x * view.scale + view.x, y * view.scale + view.y]);
    let next = SPACING / 3;
    pixels.slice(1).forEach(([toX, toY], at) => {
      const [x, y] = pixels[at], length = Math.hypot(toX - x, toY - y), dx = (toX - x) / length, dy = (toY - y) / length;
      const place = (ahead, aside) => [x + dx * (next + ahead) - dy * (shift + aside), y + dy * (next + ahead) + dx * (shift + aside)];
      for (; next < length; next += SPACING) {
        const [atX, atY] = place(0, 0), cell = `${Math.round(atX / CELL)} ${Math.round(atY / CELL)}`;
        if (atX < 0 || atY < 0 || atX > view.width || atY > view.height || taken.has(cell)) continue;
        taken.add(cell);
        data += `M${place(-5, 0)}L${place(5, 0)}M${place(1.5, -2.6)}L${place(5, 0)}L${place(1.5, 2.6)}`;
      }
      next -= length;
    });
  }
  return data;
}

/** The scale and shift that put a box in the middle of a frame, with a margin, and enlarge it at most so far. */
function framing([left, top, right, bottom], width, height, margin, greatestScale) {
  const scale = Math.min((width - 2 * margin) / (right - left), (height - 2 * margin) / (bottom - top), greatestScale);
  return { scale, x: (width - (left + right) * scale) / 2, y: (height - (top + bottom) * scale) / 2, width, height };
}

/** The greatest of 1, 2, 5, 10, 20 and so on that is at most `value`. */
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find(factor => factor * power <= value) ?? 1);
}

/** A round distance of at most 120 pixels at this scale: its pixels, and its words. */
function scaleBar(scale) {
  const metresPerPixel = model.map.metres / scale, most = 120 * metresPerPixel;
  const [short, long] = model.map.distanceUnits, [symbol, metres] = most < long[1] ? short : long;
  const units = roundDown(most / metres);
  return { pixels: units * metres / metresPerPixel, words: `${+units.toPrecision(1)} ${symbol}` };
}

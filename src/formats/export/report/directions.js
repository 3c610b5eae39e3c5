
// Directions: one vehicle's beside the map, and on paper as sheets that each have a map of their own lines.

/** With a heading and a map, this many lines fit both A4 and Letter. */
const LINES_PER_SHEET = 30;
const SHEET_MAP = { width: 700, height: 330 };
const OVERVIEW_MAP = { width: 700, height: 430 };
const ARROWS = {
  Straight: "↑", "Slight Left": "↖", "Slight Right": "↗", Left: "←", Right: "→", "Sharp Left": "↙", "Sharp Right": "↘", "U Turn": "↶",
  Roundabout: "○",
};
/** The scale at which a middling street is 150 pixels long. No view needs to be closer. */
const STREET_SCALE = (() => {
  const sizes = model.streets.map(({ box }) => Math.hypot(box[2] - box[0], box[3] - box[1])).filter(size => size > 0 && size < Infinity);
  return 150 / (sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 1e6);
})();

function cueRow({ number, clock, symbol, instruction, distance, action }) {
  const cells = { number, clock, arrow: ARROWS[symbol] ?? "", instruction, action, distance };
  const kind = action.toLowerCase() + (symbol === "U Turn" ? " u-turn" : "");
  return make("tr", kind, ...Object.entries(cells).map(([name, text]) => make("td", name, text)));
}

function cueTable(rows) {
  const table = make("table", "cues");
  for (const row of rows) table.append(row);
  return table;
}

/** Fills the panel beside the map, or with no vehicle hides it. `pointOut` gets each line that is chosen. */
function showDirections(vehicle, pointOut, close) {
  const panel = byId("directions");
  panel.hidden = !vehicle;
  if (!vehicle) return panel.replaceChildren();
  const rows = vehicle.cues.map(cue => Object.assign(cueRow(cue), {
    tabIndex: cue.number === 1 ? 0 : -1,
    onfocus: () => pointOut(cue),
    onkeydown(event) {
      const next = rows[cue.number - 1 + { ArrowUp: -1, ArrowDown: 1 }[event.key]];
      if (!next) return;
      event.preventDefault();
      next.focus();
    },
  }));
  const closer = Object.assign(make("button", "", "×"), { ariaLabel: "Close the directions", onclick: close });
  panel.replaceChildren(closer, make("h3", "", vehicle.name), make("p", "", vehicle.overview.join(" ")), cueTable(rows));
  panel.scrollTop = 0;
}

/** The numbers of these lines at their places. Lines that begin close together share a label. */
function numberLabels(cues, pixel) {
  const labels = [];
  for (const { number, point } of cues.filter(cue => cue.point.length)) {
    const [x, y] = pixel(point), near = labels.find(label => Math.hypot(label.x - x, label.y - y) < 12);
    if (near) near.numbers.push(number);
    else labels.push({ x, y, numbers: [number] });
  }
  const taken = [];
  return labels.flatMap(({ x, y, numbers }) => {
    const words = numbers.length > 3 ? `${numbers.slice(0, 2)}…` : numbers.join(","), width = 5.8 * words.length;
    const isFree = ([left, base]) => left > 0 && left + width < SHEET_MAP.width
      && taken.every(other => left > other.right || left + width < other.left || Math.abs(base - other.base) > 9);
    const places = [-4, 11, -14, 21].flatMap(down => [[x + 4, y + down], [x - 4 - width, y + down]]);
    const [left, base] = places.find(isFree) ?? places[0];
    taken.push({ left, right: left + width, base });
    return [makeShape("circle", { cx: x, cy: y, r: 2.2 }), makeShape("text", { x: left, y: base }, words)];
  });
}

/** A map of these legs for printing. `annotate` gets its view and its tools, and gives more to draw. */
function printedMap(legs, size, annotate) {
  const points = courseOf(legs).flat(), { width, height } = size;
  if (!points.length) return "";
  const view = framing(boxOf(points), width, height, 22, STREET_SCALE);
  const pixel = ([x, y]) => [x * view.scale + view.x, y * view.scale + view.y].map(value => Math.round(value * 10) / 10);
  const lines = (name, drawn) => makeShape("path",
    { class: name, d: drawn.filter(leg => leg.street.points.length).map(leg => `M${pairsOf(leg).map(pixel).join("L")}`).join("") });
  const streets = model.streets.filter(street => street.index < model.arcs && isInView(street.box, view));
  const served = [...new Set(legs.map(leg => leg.vehicle))]
    .map(vehicle => coloured(lines("served", legs.filter(leg => leg.serve && leg.vehicle === vehicle)), vehicle.colour));
  const svg = makeShape("svg", { viewBox: `0 0 ${width} ${height}` },
    lines("streets", streets.map(street => ({ street }))), ...served,
    ...model.map.refillSites.map(site => makeShape("path", { class: "site", d: `M${pixel(site)}m0 -8l8 8l-8 8l-8 -8z` })),
    ...annotate(view, pixel, lines));
  if (model.map.metres) {
    const { pixels, words } = scaleBar(view.scale);
    svg.append(makeShape("path", { class: "arrows", d: `M8 ${height - 6}h${pixels}` }), makeShape("text", { x: 8, y: height - 10 }, words));
  }
  return svg;
}

function sheetMap(cues) {
  const legs = cues.flatMap(cue => cue.legs);
  return printedMap(legs, SHEET_MAP, (view, pixel, lines) => [
    lines("driven", legs.filter(leg => !leg.serve)),
    makeShape("path", { class: "arrows", d: arrowsAlong([courseOf(legs)], view, 6) }),
    ...numberLabels(cues, pixel),
  ]);
}

/** Makes the printed pages of these vehicles. They exist only while the browser prints. */
function makeSheets(vehicles) {
  const overview = printedMap(vehicles.flatMap(vehicle => vehicle.legs), OVERVIEW_MAP, () => []);
  byId("sheets").replaceChildren(make("figure", "", overview, make("footer", "", model.credit ?? "")));
  const mapKey = model.map ? "North is up. Wide lines are worked, and dashed ones only driven." : "";
  for (const vehicle of vehicles) {
    const sheets = Math.ceil(vehicle.cues.length / LINES_PER_SHEET);
    for (let sheet = 0; sheet < sheets; sheet++) {
      const cues = vehicle.cues.slice(sheet * LINES_PER_SHEET, (sheet + 1) * LINES_PER_SHEET);
      byId("sheets").append(make("article", "",
        make("header", "", make("h3", "", vehicle.name), make("span", "", `${document.title} · sheet ${sheet + 1} of ${sheets}`)),
        sheet ? "" : make("p", "", [...vehicle.overview, model.key, mapKey].join(" ")),
        sheetMap(cues),
        cueTable(cues.map(cueRow)),
        make("footer", "", model.credit ?? "")));
    }
  }
}

// Bitmaps of the map. A frame paints a bounded number of strokes, however large the plan is.

const STROKES_PER_FRAME = 2500;
const SNAPSHOTS = 6;

/** Adds a line to a path, in screen pixels and `shift` pixels to its right. */
function trace(path, points, view, shift) {
  const last = points.length - 2;
  for (let at = 0; at <= last; at += 2) {
    let x = points[at] * view.scale + view.x;
    let y = points[at + 1] * view.scale + view.y;
    if (shift) {
      const before = Math.max(at - 2, 0), after = Math.min(at + 2, last);
      const dx = points[after] - points[before], dy = points[after + 1] - points[before + 1];
      const step = shift / (Math.hypot(dx, dy) || 1);
      x -= dy * step;
      y += dx * step;
    }
    if (at === 0) path.moveTo(x, y);
    // A canvas drops a line of no length, so a lone point gets a little.
    if (at > 0 || last === 0) path.lineTo(last ? x : x + 2, y);
  }
}

function isInView([left, top, right, bottom], { scale, x, y, width, height }) {
  const margin = 10;
  return right * scale + x > -margin && left * scale + x < width + margin
    && bottom * scale + y > -margin && top * scale + y < height + margin;
}

/** The more urgent a street, the wider it is drawn. */
const weightOf = street => [0.75, 1.45, 1.05][street.class] ?? 0.75;

/** Clears a canvas, and returns its context in CSS pixels. */
function blank(canvas, { width, height, density }) {
  const size = [width, height].map(side => Math.max(1, Math.round(side * density)));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const context = canvas.getContext("2d");
  context.setTransform(canvas.width / width, 0, 0, canvas.height / height, 0, 0);
  context.clearRect(0, 0, width, height);
  context.lineCap = context.lineJoin = "round";
  return context;
}

/** The first so many of a list of strokes. Snapshots along the list make going back as quick as going on. */
class Layer {
  constructor(strokes, rewinds) {
    this.strokes = strokes;
    this.interval = rewinds ? Math.max(STROKES_PER_FRAME, Math.ceil(strokes.length / SNAPSHOTS)) : Infinity;
    this.canvas = document.createElement("canvas");
    this.snapshots = [];
  }

  /** Starts again. `colourOf` gives a stroke's colour, or nothing to leave it out. */
  reset(view, width, colourOf) {
    Object.assign(this, { view, width, colourOf, painted: 0, saved: 0, context: blank(this.canvas, view) });
  }

  /** Paints towards `count` strokes, and says whether it got there. */
  advance(count) {
    const nearest = Math.min(Math.floor(count / this.interval), this.saved);
    const from = nearest && nearest * this.interval;
    if (count < this.painted || from > this.painted) {
      blank(this.canvas, this.view);
      if (nearest) this.context.drawImage(this.snapshots[nearest - 1], 0, 0, this.view.width, this.view.height);
      this.painted = from;
    }
    const snapshotAt = (this.saved + 1) * this.interval;
    this.paint(Math.min(count, snapshotAt));
    if (this.painted === snapshotAt) {
      const snapshot = (this.snapshots[this.saved++] ??= document.createElement("canvas"));
      blank(snapshot, this.view).drawImage(this.canvas, 0, 0, this.view.width, this.view.height);
    }
    return this.painted === count;
  }

  paint(count) {
    const { context, view } = this;
    for (let budget = STROKES_PER_FRAME; this.painted < count && budget > 0; this.painted++) {
      const stroke = this.strokes[this.painted], { points, box, lane } = stroke.street;
      const colour = points.length && isInView(box, view) && this.colourOf(stroke);
      if (!colour) continue;
      const width = this.width * weightOf(stroke.street);
      context.strokeStyle = colour;
      context.lineWidth = width;
      context.beginPath();
      trace(context, points, view, lane && stroke.serve ? width / 2 : 0);
      context.stroke();
      budget--;
    }
  }
}

/** How many of the legs, which are in order of their ends, are over at `time`. */
function countEnded(legs, time) {
  let low = 0, high = legs.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (legs[middle].end <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The streets, the driving and the serving, as seen in one view and one colouring. */
class Scene {
  constructor(model) {
    this.streets = new Layer(model.streets.slice(0, model.arcs).map(street => ({ street })), false);
    this.driving = new Layer(model.driving, true);
    this.serving = new Layer(model.serving, true);
    this.layers = [this.streets, this.driving, this.serving];
  }

  reset(view, style) {
    Object.assign(this, { view, style });
    this.streets.reset(view, Math.max(1.2, view.stroke * 0.9), ({ street }) => (street.class ? "#cdd1d6" : "#dcdcd7"));
    this.driving.reset(view, Math.max(0.6, view.stroke * 0.3), style.colourOf);
    this.serving.reset(view, view.stroke, style.colourOf);
  }

  advance(time) {
    const moving = [this.driving, this.serving];
    return this.streets.advance(this.streets.strokes.length)
      && moving.every(layer => layer.advance(countEnded(layer.strokes, time)));
  }

  /** Copies the bitmaps, stretched if the view has moved on since they were painted. */
  show(context, view) {
    const zoom = view.scale / this.view.scale;
    const place = [view.x - this.view.x * zoom, view.y - this.view.y * zoom];
    for (const { canvas } of this.layers) {
      context.drawImage(canvas, ...place, this.view.width * zoom, this.view.height * zoom);
    }
  }
}

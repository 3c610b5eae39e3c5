
// The map: its view, its gestures, and what is drawn over the layers.

/** A large map is only stretched while it moves, and painted again once it has rested this long. */
const REST_MS = 90;
const INK = "#111827";

/** The start of a line, up to a share of its length. */
function leadingPart(pairs, share) {
  const lengths = pairs.slice(1).map(([x, y], at) => Math.hypot(x - pairs[at][0], y - pairs[at][1]));
  let left = share * lengths.reduce((sum, length) => sum + length, 0), at = 0;
  while (at < lengths.length && left >= lengths[at]) left -= lengths[at++];
  const tip = pairs[at + 1]?.map((to, axis) => pairs[at][axis] + (to - pairs[at][axis]) * left / lengths[at]);
  return [...pairs.slice(0, at + 1).flat(), ...(tip ?? [])];
}

function distanceToLine(points, x, y) {
  let nearest = Math.hypot(points[0] - x, points[1] - y);
  for (let at = 2; at < points.length; at += 2) {
    const [ax, ay] = [points[at - 2], points[at - 1]], dx = points[at] - ax, dy = points[at + 1] - ay;
    const along = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
    nearest = Math.min(nearest, Math.hypot(ax + along * dx - x, ay + along * dy - y));
  }
  return nearest;
}

class StreetMap {
  /** `describe` gives the text to show when the pointer is on a street. */
  constructor(element, model, describe) {
    Object.assign(this, { element, model, describe, time: model.finish, movedAt: 0, fitted: true });
    [this.canvas, this.tip, this.scaleBar] = ["canvas", "#tip", "#scale"].map(name => element.querySelector(name));
    [this.shown, this.spare] = [new Scene(model), new Scene(model)];
    this.isLarge = this.shown.layers.some(layer => layer.strokes.length > STROKES_PER_FRAME);
    this.listen();
    new ResizeObserver(() => (this.fitted ? this.fit() : this.look(this.view))).observe(element);
  }

  /** Takes a new `time`, `style` or `cue` to point out. */
  update(changes) {
    Object.assign(this, changes);
    this.element.ariaBusy = "true";
    this.frame ??= requestAnimationFrame(() => this.draw());
  }

  fittingScale() {
    const { clientWidth, clientHeight } = this.element, [width, height] = this.model.map.size;
    return Math.min(clientWidth * 0.92 / (width || 1), clientHeight * 0.88 / (height || 1)) || 1;
  }

  fit() {
    const scale = this.fittingScale(), [width, height] = this.model.map.size.map(side => side * scale);
    this.look({ scale, x: (this.element.clientWidth - width) / 2, y: (this.element.clientHeight - height) / 2 });
    this.fitted = true;
  }

  look({ scale, x, y }) {
    const stroke = Math.min(6, this.model.map.stroke * (scale / this.fittingScale()) ** 0.6);
    const [width, height] = [this.element.clientWidth || 1, this.element.clientHeight || 1];
    const view = { scale, x, y, stroke, width, height, density: Math.min(devicePixelRatio, 2) };
    this.tip.hidden = true;
    this.update({ view, movedAt: performance.now(), fitted: false });
    if (!this.model.map.metres) return;
    const { pixels, words } = scaleBar(scale);
    this.scaleBar.style.width = `${pixels}px`;
    this.scaleBar.textContent = words;
  }

  /** Moves to these points, enlarging no more than `greatestScale`. */
  frameTo(points, greatestScale) {
    const { clientWidth, clientHeight } = this.element;
    if (points.length) this.look(framing(boxOf(points), clientWidth, clientHeight, Math.min(60, clientHeight / 4, clientWidth / 4), greatestScale));
  }

  pan(dx, dy) {
    this.look({ ...this.view, x: this.view.x + dx, y: this.view.y + dy });
  }

  zoom(factor, atX = this.view.width / 2, atY = this.view.height / 2) {
    const { scale, x, y } = this.view, fitting = this.fittingScale();
    const by = Math.max(fitting / 2, Math.min(fitting * 2000, scale * factor)) / scale;
    this.look({ scale: scale * by, x: atX + (x - atX) * by, y: atY + (y - atY) * by });
  }

  listen() {
    const pointers = new Map(), on = (type, act) => this.canvas.addEventListener(type, act, { passive: false });
    on("pointerdown", event => {
      this.canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
      this.point(event.offsetX, event.offsetY);
    });
    on("lostpointercapture", event => pointers.delete(event.pointerId));
    on("pointerleave", event => (this.tip.hidden ||= event.pointerType === "mouse"));
    on("pointermove", ({ pointerId, offsetX: x, offsetY: y }) => {
      const before = pointers.get(pointerId), other = [...pointers].find(([id]) => id !== pointerId)?.[1];
      if (!before) return this.point(x, y);
      pointers.set(pointerId, [x, y]);
      const spread = ([fromX, fromY]) => Math.hypot(fromX - other[0], fromY - other[1]) || 1;
      if (other) this.zoom(spread([x, y]) / spread(before), ...other);
      else this.pan(x - before[0], y - before[1]);
    });
    on("wheel", event => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.offsetX, event.offsetY);
    });
    on("dblclick", event => this.zoom(2, event.offsetX, event.offsetY));
    on("keydown", event => {
      const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
      if (event.ctrlKey || event.metaKey || !(step || factor)) return;
      event.preventDefault();
      if (step) this.pan(...step);
      else this.zoom(factor);
    });
  }

  /** Describes the street under the pointer, and its other direction if that is a task of its own. */
  point(screenX, screenY) {
    const { scale, width, height } = this.view;
    const x = (screenX - this.view.x) / scale, y = (screenY - this.view.y) / scale, reach = 9 / scale;
    const near = this.model.streets
      .filter(({ box, index }) => index < this.model.arcs
        && x > box[0] - reach && x < box[2] + reach && y > box[1] - reach && y < box[3] + reach)
      .map(street => ({ street, distance: distanceToLine(street.points, x, y) }))
      .filter(({ distance }) => distance < reach)
      .sort((a, b) => a.distance - b.distance);
    this.tip.hidden = !near.length;
    if (!near.length) return;
    const together = near.filter(({ distance }) => distance - near[0].distance < 1e-3).slice(0, 2);
    this.tip.textContent = together.map(({ street }) => this.describe(street)).join("\n");
    this.tip.style.left = `${Math.max(0, Math.min(screenX + 14, width - 290))}px`;
    this.tip.style.top = `${Math.min(screenY + 14, height - this.tip.offsetHeight - 4)}px`;
  }

  /** Paints a frame's share of the layers, and says whether they are up to date. */
  advance() {
    const isCurrent = scene => scene.view === this.view && scene.style === this.style;
    if (isCurrent(this.shown)) return this.shown.advance(this.time);
    if (this.isLarge && performance.now() - this.movedAt < REST_MS) return false;
    if (!isCurrent(this.spare)) this.spare.reset(this.view, this.style);
    if (!this.spare.advance(this.time)) return false;
    [this.shown, this.spare] = [this.spare, this.shown];
    return true;
  }

  draw() {
    this.frame = null;
    if (!this.view) return;
    if (this.advance()) this.element.ariaBusy = "false";
    else this.update({});
    const context = blank(this.canvas, this.view);
    if (this.shown.view) this.shown.show(context, this.view);
    this.drawSkipped(context);
    if (this.style.focus) this.drawTravel(context, this.style.focus);
    if (this.cue) this.drawCue(context, this.cue);
    context.fillStyle = this.model.refillColour;
    for (const site of this.model.map.refillSites) {
      this.drawMarker(context, site, (x, y) => [[0, -13], [13, 0], [0, 13], [-13, 0], [0, -13]].forEach(([dx, dy]) => context.lineTo(x + dx, y + dy)));
    }
    context.fillStyle = INK;
    for (const base of this.model.map.bases) this.drawMarker(context, base, (x, y) => context.rect(x - 6, y - 6, 12, 12));
    for (const vehicle of this.model.vehicles) this.drawVehicle(context, vehicle);
  }

  drawSkipped(context) {
    context.save();
    Object.assign(context, { strokeStyle: INK, lineCap: "butt", lineWidth: Math.max(1.5, this.view.stroke * 0.7) });
    context.setLineDash([4, 3]);
    context.beginPath();
    for (const { points, box } of this.model.skipped) if (isInView(box, this.view)) trace(context, points, this.view, 0);
    context.stroke();
    context.restore();
  }

  /** Arrows along what one vehicle has driven so far, and a ring wherever it has waited. */
  drawTravel(context, { legs, stops }) {
    const seen = legs.slice(0, countEnded(legs, this.time)).filter(leg => isInView(leg.street.box, this.view));
    const stretches = [];
    seen.forEach((leg, at) => {
      const pairs = pairsOf(leg), goesOn = at && String(stretches.at(-1).at(-1)) === String(pairs[0]);
      if (goesOn) stretches.at(-1).push(...pairs);
      else stretches.push(pairs);
    });
    Object.assign(context, { strokeStyle: INK, lineWidth: 1.1 });
    context.stroke(new Path2D(arrowsAlong(stretches, this.view, 1.5 * this.view.stroke + 4)));
    context.fillStyle = "#fff";
    for (const { action, start, point } of stops) {
      if (action === "wait" && start <= this.time) this.drawMarker(context, point, (x, y) => context.arc(x, y, 4, 0, 2 * Math.PI), INK);
    }
  }

  drawCue(context, { legs }) {
    const course = courseOf(legs);
    Object.assign(context, { strokeStyle: "#facc1599", lineWidth: 16 });
    context.beginPath();
    trace(context, course.flat(), this.view, 0);
    context.stroke();
    Object.assign(context, { strokeStyle: INK, lineWidth: 2 });
    context.stroke(new Path2D(arrowsAlong([course], this.view, 0)));
  }

  drawVehicle(context, vehicle) {
    const leg = vehicle.legs[countEnded(vehicle.legs, this.time)];
    // Before its next leg starts, a vehicle stands where that begins: it turns, waits or refills.
    if (!leg || !leg.street.points.length || !this.style.shows(vehicle)) return;
    const part = leadingPart(pairsOf(leg), Math.max(0, (this.time - leg.start) / (leg.end - leg.start) || 0));
    if (leg.serve && leg.start <= this.time) {
      const lineWidth = this.view.stroke * weightOf(leg.street);
      Object.assign(context, { strokeStyle: this.style.colourOf(leg), lineWidth });
      context.beginPath();
      trace(context, part, this.view, leg.street.lane ? lineWidth / 2 : 0);
      context.stroke();
    }
    context.fillStyle = vehicle.colour;
    this.drawMarker(context, part.slice(-2), (x, y) => context.arc(x, y, 8, 0, 2 * Math.PI));
  }

  drawMarker(context, [x, y], outline, strokeStyle = "#fff") {
    Object.assign(context, { strokeStyle, lineWidth: 2.5 });
    context.beginPath();
    outline(x * this.view.scale + this.view.x, y * this.view.scale + this.view.y);
    context.fill();
    context.stroke();
  }
}

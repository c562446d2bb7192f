// Drawing. The paths are drawn once for each viewpoint, and only the moving marks for each frame.

const INERTIAL_AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/** Right, up and towards the eye: forward, outward, and against the orbit normal. */
function turningAxes({ r, v }) {
  const normal = unit(cross(r, v));
  return [cross(normal, unit(r)), unit(r), scaled(normal, -1)];
}

function slotAxes(slot, time) {
  const [forward, outward, eye] = turningAxes(slot);
  const [angle, node] = [slot.rate, slot.nodeRate].map((rate) => rate * (time - slot.time));
  const turned = minus(scaled(outward, Math.cos(angle)), scaled(forward, -Math.sin(angle)));
  const [cos, sin] = [Math.cos(node), Math.sin(node)];
  return [cross(turned, eye), turned, eye].map(([x, y, z]) => [x * cos - y * sin, x * sin + y * cos, z]);
}

const views = [
  { name: "Inertial", height: () => 0, axes: () => INERTIAL_AXES },
  ...targets.map(({ name, path }) => ({
    name: `Turning with "${name}"`,
    height: (time) => norm(path.at(time).r),
    axes: (time) => turningAxes(path.at(time)),
  })),
  ...data.slots.map((slot) => ({ name: `Turning with ${slot.name}`, height: () => norm(slot.r), axes: (time) => slotAxes(slot, time) })),
];

const overlaps = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** Numbers in order, with each run of three or more as its ends. */
function numberList(numbers) {
  const runs = [];
  for (const number of numbers) {
    if (runs.at(-1)?.at(-1) === number - 1) runs.at(-1).push(number);
    else runs.push([number]);
  }
  const parts = runs.map((run) => (run.length > 2 ? `${run[0]}–${run.at(-1)}` : run.join(", ")));
  return (parts.length < 5 ? parts : [...parts.slice(0, 3), "…"]).join(", ");
}

class Scene {
  constructor(canvas) {
    this.canvas = canvas;
    this.backdrop = document.createElement("canvas");
    this.show(views[0]);
  }

  show(view) {
    Object.assign(this, { view, yaw: 0, pitch: 0, zoom: 1, stale: true, height: view.height(data.duration) });
    view.lines ??= [craft, ...targets.map((target) => target.path)].map((path) => {
      const knots = path.arcs.reduce((sum, arc) => sum + arc.length / ROW, 0);
      return path.times(knots > 20000 ? 2 : 4).map((time) => ({ time, at: this.place(path, time) }));
    });
    this.reach = view.lines.flat().reduce((most, point) => Math.max(most, norm(point.at)), data.radius);
  }

  adjust(changes) {
    Object.assign(this, changes, { stale: true });
  }

  place(path, time) {
    const { r } = path.at(time);
    return this.view.axes(time).map((axis) => dot(axis, r));
  }

  /** Zooming closes in on what the view turns with. */
  project([x, y, z]) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const focus = this.height * (1 - 1 / this.zoom);
    const [cos, sin] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const up = (x * sin + (y - focus) * cos) * Math.cos(this.pitch) + z * Math.sin(this.pitch);
    return [width / 2 + (x * cos - (y - focus) * sin) * this.scale, height / 2 - up * this.scale];
  }

  isHidden([x, y, z]) {
    const depth = z * Math.cos(this.pitch) - (x * Math.sin(this.yaw) + y * Math.cos(this.yaw)) * Math.sin(this.pitch);
    return depth < -1e-6 * data.radius && x * x + y * y + z * z - depth * depth < data.radius ** 2;
  }

  /** The nearest box to a point that is on the canvas and over none of `taken`, to which it is added. */
  freeBox(pen, text, [x, y], taken) {
    const { clientWidth, clientHeight } = this.canvas;
    if (x < 0 || y < 0 || x > clientWidth || y > clientHeight) return undefined;
    const [width, height] = [Math.min(pen.measureText(text).width + 8, clientWidth / 2 - 10), 16];
    const box = [0, 1, 2, 3, 4, 5]
      .flatMap((row) => [y - 21 - row * 17, y + 5 + row * 17])
      .flatMap((top) => [x + 7, x - 7 - width].map((left) => ({ x: left, y: top, width, height })))
      .filter((one) => one.x >= 0 && one.y >= 0 && one.x + width <= clientWidth && one.y + height <= clientHeight)
      .find((one) => !taken.some((other) => overlaps(one, other)));
    if (box) taken.push(box);
    return box;
  }

  label(pen, text, point, taken, [ink, paper]) {
    const box = this.freeBox(pen, text, point, taken);
    if (!box) return;
    Object.assign(pen, { strokeStyle: "#9aa3ab", lineWidth: 0.7 }).beginPath();
    pen.moveTo(...point);
    pen.lineTo(point[0] < box.x ? box.x + 2 : box.x + box.width - 2, box.y + box.height / 2);
    pen.stroke();
    Object.assign(pen, { fillStyle: paper }).beginPath();
    pen.roundRect(box.x, box.y, box.width, box.height, 4);
    pen.fill();
    Object.assign(pen, { fillStyle: ink }).fillText(text, box.x + 4, box.y + 12, box.width - 8);
  }

  /** Burns in one place share a label. */
  drawBurns(pen) {
    const groups = [];
    for (const { time, number } of data.burns.filter((burn) => "time" in burn)) {
      const at = this.place(craft, time);
      const point = this.project(at);
      this.disc(pen, at, 2.5, "#1d2329", this.isHidden(at));
      const near = groups.find((group) => Math.hypot(group.point[0] - point[0], group.point[1] - point[1]) < 12);
      if (near) near.numbers.push(number);
      else groups.push({ point, numbers: [number] });
    }
    this.numbers = [];
    pen.save();
    pen.font = "bold 11px system-ui, sans-serif";
    for (const { point, numbers } of groups.slice(0, 20)) this.label(pen, numberList(numbers), point, this.numbers, ["#fff", "#444"]);
    pen.restore();
  }

  prepare(canvas) {
    canvas.width = this.canvas.clientWidth * devicePixelRatio;
    canvas.height = this.canvas.clientHeight * devicePixelRatio;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    return Object.assign(pen, { font: "13px system-ui, sans-serif", lineJoin: "round" });
  }

  stroke(pen, points, colour, width) {
    Object.assign(pen, { strokeStyle: colour, lineWidth: width }).beginPath();
    let joined = false;
    for (const point of points) {
      if (this.isHidden(point.at)) {
        joined = false;
        continue;
      }
      const [x, y] = this.project(point.at);
      const isStill = isThinned(point.time);
      if (isStill) Object.assign(pen, { fillStyle: colour }).fillRect(x - width / 2, y - width / 2, width, width);
      else if (joined) pen.lineTo(x, y);
      else pen.moveTo(x, y);
      joined = !isStill;
    }
    pen.stroke();
  }

  /** What is behind the body is only a ring. */
  disc(pen, at, radius, colour, isRing = false) {
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: 1 }).beginPath();
    pen.arc(...this.project(at), radius, 0, 2 * Math.PI);
    if (isRing) pen.stroke();
    else pen.fill();
  }

  drawBackdrop() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.scale = (0.46 * Math.min(width, height) * this.zoom) / this.reach;
    const pen = this.prepare(this.backdrop);
    const [own, ...others] = this.view.lines;
    this.disc(pen, [0, 0, 0], data.radius * this.scale, "#c9dcea");
    for (const line of others) this.stroke(pen, line, "#e0e0e0", 4);
    pen.globalAlpha = 0.6;
    let from = 0;
    for (const step of data.steps) {
      const to = firstIndex(own.length, (i) => own[i].time >= step.end);
      this.stroke(pen, own.slice(from, to + 1), step.colour, 1.3);
      from = to;
    }
    pen.globalAlpha = 1;
    this.drawBurns(pen);
    const length = 10 ** Math.floor(Math.log10(width / 4 / this.scale));
    pen.fillStyle = "#5f6b76";
    pen.fillRect(14, height - 14, length * this.scale, 2);
    pen.fillText(`${length.toLocaleString("en-US")} km`, 14, height - 20);
    this.stale = false;
  }

  draw(time) {
    if (!this.canvas.clientWidth) return;
    if (this.stale) this.drawBackdrop();
    const pen = this.prepare(this.canvas);
    pen.drawImage(this.backdrop, 0, 0, this.canvas.clientWidth, this.canvas.clientHeight);
    this.labels = [...this.numbers];
    for (const { name, path } of targets) {
      const at = this.place(path, time);
      this.disc(pen, at, 6.5, "#7b858e", this.isHidden(at));
      this.label(pen, name, this.project(at), this.labels, ["#4a545d", "#ffffffcc"]);
    }
    const [own] = this.view.lines;
    const reached = firstIndex(own.length, (i) => own[i].time > time);
    const now = { time, at: this.place(craft, time) };
    const recent = own.slice(Math.max(0, reached - 50), reached);
    const trail = recent.slice(recent.findLastIndex((point) => isThinned(point.time)) + 1);
    if (!isThinned(time)) this.stroke(pen, [...trail, now], stepAt(time).colour, 3);
    this.disc(pen, now.at, 5.5, "#fff", this.isHidden(now.at));
    this.disc(pen, now.at, 4, "#d55e00", this.isHidden(now.at));
  }
}


// Drawing. The paths are drawn once for each viewpoint, and only the moving marks for each frame.

const INERTIAL_AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/** Right, up and towards the eye: forward, outward, and against the orbit normal. */
function turningAxes({ r, v }) {
  const normal = unit(cross(r, v));
  return [cross(normal, unit(r)), unit(r), scaled(normal, -1)];
}

function finalSlotAxes(time) {
  const [forward, outward, eye] = turningAxes(craft.final);
  const angle = data.slotRate * (time - data.duration);
  const turned = minus(scaled(outward, Math.cos(angle)), scaled(forward, -Math.sin(angle)));
  return [cross(turned, eye), turned, eye];
}

const views = [
  { name: "Inertial", axes: () => INERTIAL_AXES },
  ...targets.map(({ name, path }) => ({ name: `Turning with "${name}"`, path, axes: (time) => turningAxes(path.at(time)) })),
];
if (!targets.length && data.slotRate) views.push({ name: "Turning with the final slot", axes: finalSlotAxes });

class Scene {
  constructor(canvas) {
    this.canvas = canvas;
    this.backdrop = document.createElement("canvas");
    this.show(views[0]);
  }

  show(view) {
    Object.assign(this, { view, yaw: 0, pitch: 0, zoom: 1, stale: true });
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
    const focus = this.view === views[0] ? 0 : norm((this.view.path ?? craft).final.r) * (1 - 1 / this.zoom);
    const [cos, sin] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const up = (x * sin + (y - focus) * cos) * Math.cos(this.pitch) + z * Math.sin(this.pitch);
    return [width / 2 + (x * cos - (y - focus) * sin) * this.scale, height / 2 - up * this.scale];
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
      const [x, y] = this.project(point.at);
      const isStill = isThinned(point.time);
      if (isStill) Object.assign(pen, { fillStyle: colour }).fillRect(x - width / 2, y - width / 2, width, width);
      else if (joined) pen.lineTo(x, y);
      else pen.moveTo(x, y);
      joined = !isStill;
    }
    pen.stroke();
  }

  disc(pen, at, radius, colour) {
    Object.assign(pen, { fillStyle: colour }).beginPath();
    pen.arc(...this.project(at), radius, 0, 2 * Math.PI);
    pen.fill();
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
    for (const { time } of data.burns) if (time !== undefined) this.disc(pen, this.place(craft, time), 2.5, "#1d2329");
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
    for (const { name, path } of targets) {
      const at = this.place(path, time);
      const [x, y] = this.project(at);
      this.disc(pen, at, 6.5, "#7b858e");
      pen.fillText(name, x + 10, y - 8);
    }
    const [own] = this.view.lines;
    const reached = firstIndex(own.length, (i) => own[i].time > time);
    const now = { time, at: this.place(craft, time) };
    const recent = own.slice(Math.max(0, reached - 50), reached);
    const trail = recent.slice(recent.findLastIndex((point) => isThinned(point.time)) + 1);
    if (!isThinned(time)) this.stroke(pen, [...trail, now], stepAt(time).colour, 3);
    this.disc(pen, now.at, 5.5, "#fff");
    this.disc(pen, now.at, 4, "#d55e00");
  }
}


// The flown trajectory: states between the stored knots, and what follows from them.

const data = JSON.parse(document.getElementById("data").textContent);

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const norm = (a) => Math.sqrt(dot(a, a));
const scaled = (a, factor) => [a[0] * factor, a[1] * factor, a[2] * factor];
const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const unit = (a) => scaled(a, 1 / (norm(a) || 1));

/** The first index in 0..count at which `isPast` holds. */
function firstIndex(count, isPast) {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

const ROW = 7; // time, position, velocity

const unpacked = (text) => new Float64Array(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);

/** Of a thinned step there are only stills, too far apart to interpolate between. */
const isThinned = (time) => data.thinned.some(([start, end]) => start <= time && time < end);

/** Where the row that is nearest in time begins. */
function nearestRow(arc, time) {
  return ROW * firstIndex(arc.length / ROW - 1, (i) => arc[i * ROW] + arc[(i + 1) * ROW] > 2 * time);
}

class Path {
  constructor({ arcs, final }) {
    this.arcs = arcs.map(unpacked);
    this.final = { r: final.slice(0, 3), v: final.slice(3) };
  }

  arcAt(time) {
    return this.arcs[firstIndex(this.arcs.length, (i) => this.arcs[i].at(-ROW) > time)];
  }

  /** The nearest time at which the state is known. */
  known(time) {
    const arc = this.arcAt(time);
    return isThinned(time) ? arc[nearestRow(arc, time)] : time;
  }

  /** At a burn, this is the state just after it. The time must be a known one. */
  at(time) {
    const arc = this.arcAt(time);
    if (!isThinned(time)) return arc ? interpolate(arc, time) : this.final;
    const row = nearestRow(arc, time);
    return { r: [...arc.subarray(row + 1, row + 4)], v: [...arc.subarray(row + 4, row + ROW)] };
  }

  /** Times for drawing: `parts` to each gap between knots. */
  times(parts) {
    const times = [];
    for (const arc of this.arcs) {
      const own = isThinned(arc[0]) ? 1 : parts;
      for (let at = 0; at + ROW < arc.length; at += ROW) {
        for (let part = 0; part < own; part++) times.push(arc[at] + ((arc[at + ROW] - arc[at]) * part) / parts);
      }
    }
    return [...times, data.duration];
  }
}

/** The Hermite polynomial through the positions and velocities of the four nearest knots. */
function interpolate(arc, time) {
  const count = arc.length / ROW;
  const first = Math.max(0, Math.min(count - 4, firstIndex(count, (i) => arc[i * ROW] > time) - 2));
  const rows = [0, 0, 1, 1, 2, 2, 3, 3].map((i) => (first + i) * ROW);
  const state = { r: [], v: [] };
  for (let axis = 0; axis < 3; axis++) {
    const terms = rows.map((row) => arc[row + 1 + axis]);
    for (let order = 1; order < 8; order++) {
      for (let i = 7; i >= order; i--) {
        const span = arc[rows[i]] - arc[rows[i - order]];
        terms[i] = span ? (terms[i] - terms[i - 1]) / span : order === 1 ? arc[rows[i] + 4 + axis] : 0;
      }
    }
    let value = terms[7];
    let slope = 0;
    for (let i = 6; i >= 0; i--) {
      slope = slope * (time - arc[rows[i]]) + value;
      value = value * (time - arc[rows[i]]) + terms[i];
    }
    state.r.push(value);
    state.v.push(slope);
  }
  return state;
}

const craft = new Path(data.craft);
const targets = data.targets.map((target) => ({ name: target.name, path: new Path(target) }));

const stepAt = (time) => data.steps.find((step) => step.end > time) ?? data.steps.at(-1);

/** Each burn lists its Δv so far against time: one point for an impulse, many for a thrust arc. */
function dvSpent(time) {
  let total = 0;
  for (const { spent } of data.burns) {
    const next = firstIndex(spent.length, (i) => spent[i][0] > time);
    if (next === spent.length) total += spent.at(-1)[1];
    else if (next > 0) {
      const [[t0, dv0], [t1, dv1]] = [spent[next - 1], spent[next]];
      total += dv0 + ((dv1 - dv0) * (time - t0)) / (t1 - t0);
    }
  }
  return total;
}

const earthRows = unpacked(data.earth.rows);

/** The pole's x and y, and the angle gained on an Earth that turns evenly. */
function deviation(time) {
  if (!earthRows.length) return [0, 0, 0];
  const node = Math.floor(time / data.earth.spacing);
  const share = time / data.earth.spacing - node;
  return [0, 1, 2].map((i) => earthRows[3 * node + i] * (1 - share) + earthRows[3 * node + 3 + i] * share);
}

/** On the axes of date, which are tipped with no twist until z is along the pole. */
function ofDate([x, y, z], time) {
  const [poleX, poleY] = deviation(time);
  const poleZ = Math.sqrt(1 - poleX * poleX - poleY * poleY);
  const level = poleX * x + poleY * y;
  const shift = level / (1 + poleZ) + z;
  return [x - poleX * shift, y - poleY * shift, level + poleZ * z];
}

function overGround(r, time) {
  const [x, y, z] = ofDate(r, time);
  const turns = (Math.atan2(y, x) - data.earth.meridian - data.earth.rate * time - deviation(time)[2]) / (2 * Math.PI);
  return { east: 360 * (turns - Math.round(turns)), north: (Math.atan2(z, Math.hypot(x, y)) * 180) / Math.PI };
}

function elementsOf({ r, v }, time) {
  const momentum = cross(r, v);
  const [x, y, z] = ofDate(momentum, time);
  return {
    axis: 1 / (2 / norm(r) - dot(v, v) / data.mu),
    eccentricity: norm(minus(scaled(cross(v, momentum), 1 / data.mu), unit(r))),
    inclination: (Math.atan2(Math.hypot(x, y), z) * 180) / Math.PI,
  };
}


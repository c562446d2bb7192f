// The controls and read-outs. Text goes in through textContent alone, so a name is never markup.

const byId = (id) => document.getElementById(id);
const scene = new Scene(byId("scene"));
const [scrubber, playButton, speedMenu, viewMenu] = ["scrubber", "play", "speed", "view"].map(byId);
let wanted = 0;
let now = 0; // the nearest time to that at which the state is known
let lastFrame = null; // null while paused
let frameRequest = 0;

function add(parent, tag, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}

const fixed = (value, decimals) =>
  value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });

function clock(time) {
  const seconds = Math.round(time);
  const days = Math.floor(seconds / 86400);
  return (days ? `${days}d ` : "") + new Date(seconds * 1000).toISOString().slice(11, 19);
}

function utc(time) {
  const leaps = data.leaps.filter((leap) => leap <= time).length;
  return new Date(Math.round(data.epochMs + (time - leaps) * 1000)).toISOString();
}

const readOuts = [
  ["time", "Mission time", () => clock(now)],
  ["utc", "UTC", () => utc(now)],
  ["step", "Step", () => stepAt(now).name],
  ["altitude", "Altitude", ({ r }) => `${fixed(norm(r) - data.radius, 3)} km`],
  ["speed", "Speed", ({ v }) => `${fixed(norm(v) * 1000, 3)} m/s`],
  ["axis", "Semi-major axis", (state) => `${fixed(elementsOf(state, now).axis, 3)} km`],
  ["eccentricity", "Eccentricity", (state) => fixed(elementsOf(state, now).eccentricity, 6)],
  ["inclination", "Inclination", (state) => `${fixed(elementsOf(state, now).inclination, 4)}°`],
  ...(data.keepsStation
    ? [
        ["longitude", "East longitude", ({ r }) => `${fixed(overGround(r, now).east, 4)}°`],
        ["latitude", "Latitude", ({ r }) => `${fixed(overGround(r, now).north, 4)}°`],
      ]
    : []),
  ["dv", "Δv spent", () => `${fixed(dvSpent(now) * 1000, 3)} m/s`],
  ...targets.map(({ name, path }, index) => [
    `range-${index}`,
    `Range to "${name}"`,
    ({ r }) => `${fixed(norm(minus(path.at(now).r, r)), 3)} km`,
  ]),
].map(([id, title, read]) => {
  add(byId("readouts"), "dt", title);
  return { cell: Object.assign(add(byId("readouts"), "dd"), { id: `readout-${id}` }), read };
});

const burnNumbers = data.burns.map((burn) => burn.number).filter(Boolean);
const eventButtons = data.events.map((event) => {
  const button = add(add(byId("events"), "li"), "button");
  const text = event.magnitude_km_s === null ? event.label : `${event.label}, ${fixed(event.magnitude_km_s * 1000, event.magnitude_km_s < 1e-3 ? 3 : 1)} m/s`;
  add(button, "time", data.isLong ? event.utc.slice(0, 10) : clock(event.t_s));
  const words = add(button, "span");
  if (event.kind === "burn") add(words, "b", burnNumbers.shift());
  words.append(text);
  button.onclick = () => jump(event.t_s);
  if (event.kind === "burn") {
    const mark = Object.assign(add(byId("marks"), "span"), { title: text, onclick: button.onclick });
    mark.style.left = `${(100 * event.t_s) / (data.duration || 1)}%`;
  }
  return button;
});

function seek(time) {
  wanted = Math.max(0, Math.min(data.duration, time));
  now = craft.known(wanted);
  scrubber.value = wanted;
  scrubber.setAttribute("aria-valuetext", clock(now));
  const state = craft.at(now);
  for (const { cell, read } of readOuts) cell.textContent = read(state);
  const latest = data.events.findLast((event) => event.t_s <= now).t_s;
  eventButtons.forEach((button, i) => button.setAttribute("aria-current", data.events[i].t_s === latest));
  keepInSight(eventButtons[data.events.findLastIndex((event) => event.t_s <= now)]);
  scene.draw(now);
}

/** Scrolls the list alone, and never the page. */
function keepInSight({ offsetTop, offsetHeight }) {
  const list = byId("events");
  list.scrollTop = Math.min(offsetTop, Math.max(list.scrollTop, offsetTop + offsetHeight - list.clientHeight));
}

function setPlaying(playing) {
  cancelAnimationFrame(frameRequest);
  if (playing && now >= data.duration) seek(0);
  lastFrame = playing ? performance.now() : null;
  playButton.textContent = playing ? "Pause" : "Play";
  if (playing) frameRequest = requestAnimationFrame(advance);
}

function advance() {
  const frame = performance.now();
  seek(wanted + ((frame - lastFrame) / 1000) * Number(speedMenu.value));
  lastFrame = frame;
  if (now < data.duration) frameRequest = requestAnimationFrame(advance);
  else setPlaying(false);
}

function jump(time) {
  setPlaying(false);
  seek(time);
}

function look(changes) {
  scene.adjust(changes);
  scene.draw(now);
}

const toggle = () => setPlaying(lastFrame === null);
const nextEvent = () => jump(data.events.find((event) => event.t_s > now)?.t_s ?? data.duration);
const previousEvent = () => jump(data.events.findLast((event) => event.t_s < now)?.t_s ?? 0);
const zoomBy = (factor) => look({ zoom: Math.max(1, Math.min(1e5, scene.zoom * factor)) });

function shiftSpeed(by) {
  speedMenu.selectedIndex = Math.max(0, Math.min(speedMenu.length - 1, speedMenu.selectedIndex + by));
}

function setView(index) {
  viewMenu.selectedIndex = index % views.length;
  scene.show(views[viewMenu.selectedIndex]);
  scene.draw(now);
}

const keys = {
  " ": toggle,
  arrowright: (event) => jump(wanted + (data.duration / 1000) * (event.shiftKey ? 10 : 1)),
  arrowleft: (event) => jump(wanted - (data.duration / 1000) * (event.shiftKey ? 10 : 1)),
  home: () => jump(0),
  end: () => jump(data.duration),
  n: nextEvent,
  p: previousEvent,
  "+": () => shiftSpeed(1),
  "=": () => shiftSpeed(1),
  "-": () => shiftSpeed(-1),
  v: () => setView(viewMenu.selectedIndex + 1),
  z: () => zoomBy(1.5),
  x: () => zoomBy(1 / 1.5),
};

document.addEventListener("keydown", (event) => {
  const action = keys[event.key.toLowerCase()];
  // A focused control keeps the keys that operate it.
  const taken = event.target.matches(event.key === " " ? "button, summary, select" : "select");
  if (!action || taken || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action(event);
});

for (const speed of [1, 10, 100, 300, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6, 1e7]) {
  add(speedMenu, "option", `${fixed(speed, 0)}×`).value = speed;
  if (speed * 20 <= data.duration) speedMenu.value = speed;
}
for (const view of views) add(viewMenu, "option", view.name);
for (const [label, colour] of new Map(data.steps.map((step) => [step.label, step.colour]))) {
  const entry = add(byId("legend"), "span");
  add(entry, "i").style.background = colour;
  entry.append(label);
}

scrubber.max = data.duration;
scrubber.oninput = () => jump(Number(scrubber.value));
playButton.onclick = toggle;
byId("next").onclick = nextEvent;
byId("previous").onclick = previousEvent;
viewMenu.onchange = () => setView(viewMenu.selectedIndex);
scene.canvas.onpointermove = ({ buttons, movementX, movementY }) => {
  if (buttons) look({ yaw: scene.yaw + movementX / 150, pitch: Math.max(0, Math.min(Math.PI, scene.pitch - movementY / 150)) });
};
new ResizeObserver(() => look({})).observe(scene.canvas);
seek(0);

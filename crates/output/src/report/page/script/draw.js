// Canvases, colour scales and the box of values under the pointer.

const INK = "#1a1a1a", QUIET = "#5c5c5c", GRID = "#e6e6e6", NO_DATA = "#bdbdbd";
const FONT = "12px Helvetica, Arial, sans-serif";
// Cynthia Brewer's YlGnBu and BrBG (ColorBrewer).
const DRY_TO_MOIST = "ffffd9 edf8b1 c7e9b4 7fcdbb 41b6c4 1d91c0 225ea8 253494 081d58";
const DRIER_TO_MOISTER = "8c510a bf812d dfc27d f6e8c3 f5f5f5 c7eae5 80cdc1 35978f 01665e";

const byId = id => document.getElementById(id);

function element(tag, text = "", parent = null) {
  const made = document.createElement(tag);
  made.textContent = text;
  parent?.append(made);
  return made;
}

// Clears a canvas and gives it this height, as wide as its place, at the screen's resolution.
function prepare(canvas, height) {
  const width = canvas.clientWidth, ratio = window.devicePixelRatio;
  canvas.style.height = `${height}px`;
  canvas.width = Math.round(width * ratio);
  canvas.height = Math.round(height * ratio);
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width, height);
  pen.lineJoin = "round";
  return [pen, width];
}

function write(pen, text, x, y, { align = "left", colour = INK, isBold = false } = {}) {
  Object.assign(pen, { font: isBold ? `bold ${FONT}` : FONT, fillStyle: colour, textAlign: align });
  pen.fillText(text, x, y);
  return pen.measureText(text).width;
}

function stroke(pen, path, colour, width = 1, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.stroke(path);
}

function fill(pen, path, colour, opacity = 1) {
  Object.assign(pen, { fillStyle: colour, globalAlpha: opacity });
  pen.fill(path, "nonzero");
  pen.globalAlpha = 1;
}

function polyline(...points) {
  const path = new Path2D();
  points.forEach(([x, y]) => path.lineTo(x, y));
  return path;
}

function rectangle({ left, top, right, bottom }) {
  const path = new Path2D();
  path.rect(left, top, right - left, bottom - top);
  return path;
}

function circle(x, y, radius, path = new Path2D()) {
  path.moveTo(x + radius, y);
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}

function clipped(pen, frame, draw) {
  pen.save();
  pen.clip(rectangle(frame));
  draw();
  pen.restore();
}

const channels = hex => [0, 2, 4].map(at => parseInt(hex.slice(at, at + 2), 16));
const mix = (from, to, share) => from.map((value, index) => value + (to[index] - value) * share);
const cssColour = rgb => `rgb(${rgb.map(Math.round)})`;

// Gives red, green and blue for a value. Values beyond the range take its ends' colours.
function colourScale(colours, [low, high]) {
  const stops = colours.split(" ").map(channels), last = stops.length - 1;
  const shades = Array.from({ length: 256 }, (_, shade) => {
    const along = (last * shade) / 255, below = Math.min(Math.floor(along), last - 1);
    return mix(stops[below], stops[below + 1], along - below);
  });
  return value => shades[Math.round(255 * clamp((value - low) / (high - low), 0, 1))];
}

function pointerPlace(canvas, event) {
  const box = canvas.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

// `describe` takes a place on the canvas, and gives a heading and rows of a name and a value, or nothing.
function tellUnderPointer(canvas, describe) {
  const tip = byId("tip");
  const tell = event => {
    const [heading, ...rows] = describe(...pointerPlace(canvas, event)) ?? [];
    tip.hidden = !heading;
    if (!heading) return;
    tip.replaceChildren(element("strong", heading));
    for (const [name, value] of rows.filter(([, value]) => value)) element("b", ` ${value}`, element("div", name, tip));
    const fitting = (at, size, room) => Math.max(at + 14 + size < room ? at + 14 : at - 14 - size, 0);
    tip.style.left = `${fitting(event.clientX, tip.offsetWidth, document.documentElement.clientWidth)}px`;
    tip.style.top = `${fitting(event.clientY, tip.offsetHeight, innerHeight)}px`;
  };
  canvas.addEventListener("pointermove", tell);
  canvas.addEventListener("pointerdown", tell);
  canvas.addEventListener("pointerleave", event => (tip.hidden = event.pointerType !== "touch"));
  addEventListener("scroll", () => (tip.hidden = true));
}

// `moved` and `ended` take the places where the drag began and where it is. A drag of a few pixels is a click.
function onDrag(canvas, { moved, ended = () => {}, clicked = () => {} }) {
  let start = null, isDragging = false;
  canvas.addEventListener("pointerdown", event => {
    if (event.button !== 0) return;
    [start, isDragging] = [pointerPlace(canvas, event), false];
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", event => {
    const place = pointerPlace(canvas, event);
    isDragging ||= start !== null && Math.hypot(place[0] - start[0], place[1] - start[1]) > 4;
    if (start && isDragging) moved(start, place);
  });
  canvas.addEventListener("pointerup", event => {
    if (start && isDragging) ended(start, pointerPlace(canvas, event));
    else if (start) clicked(...start);
    start = null;
  });
  canvas.addEventListener("pointercancel", () => {
    if (start && isDragging) ended(start, start);
    start = null;
  });
}

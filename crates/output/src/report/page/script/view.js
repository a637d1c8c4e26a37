// What the figures share: the span of time, the map's moment, the station, and what the colours stand for.

const LINES = DATA.stations.flatMap(station => station.lines);
const WHOLE_SPAN = extent(LINES.map(line => {
  const times = columnOf(line.rows, "time");
  return [times[0] - stepOf(line) / 2, times.at(-1) + stepOf(line) / 2];
}));
const SHORTEST_SPAN_S = 4 * extent([LINES.map(stepOf)])[0];

// How many lines have a value at each time, and those times in order.
const COUNTS = new Map();
for (const line of LINES) columnOf(line.rows, "time").forEach(time => COUNTS.set(time, (COUNTS.get(time) ?? 0) + 1));
const MOMENTS = Float64Array.from(COUNTS.keys()).sort();

function departures(values) {
  const known = values.filter(Number.isFinite);
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
  return values.map(value => value - mean);
}

const QUANTITIES = [
  { name: "PWV", of: line => columnOf(line.rows, "pwv") },
  {
    name: "PWV minus the station’s mean", isSigned: true,
    of: line => (line.departures ??= departures(columnOf(line.rows, "pwv"))),
  },
  { name: "ZTD", of: line => columnOf(line.rows, "ztd") },
];

const view = {
  span: WHOLE_SPAN,
  moment: WHOLE_SPAN[0],
  station: DATA.stations[0],
  quantity: QUANTITIES[0],
  pen: 0,
  isOnMap: () => true,
  width: 0,
};
const watchers = [];

// Calls `draw` whenever one of these parts of the view changes. Every figure depends on the page's width.
function watch(parts, draw) {
  watchers.push({ parts: [...parts, "width"], draw });
}

function update(changes) {
  Object.assign(view, changes);
  watchers.filter(({ parts }) => parts.some(part => part in changes)).forEach(({ draw }) => draw());
}

const chosenLine = station => station.lines.find(line => line.pen === view.pen);

// The one scale of the map and the stripes. It holds all but a hundredth of the values, so that no outlier bleaches it.
function sharedScale() {
  const quantity = view.quantity;
  if (quantity.scale) return quantity.scale;
  const values = Float64Array.from(LINES.flatMap(line => [...quantity.of(line)])).filter(Number.isFinite).sort();
  const [low, high] = [0.005, 0.995].map(share => values[Math.floor(share * values.length)]);
  const size = Math.max(-low, high);
  const ticks = numberTicks(quantity.isSigned ? [-size, size] : [low, high], 9), range = [ticks[0][0], ticks.at(-1)[0]];
  const rgb = colourScale(quantity.isSigned ? DRIER_TO_MOISTER : DRY_TO_MOIST, range);
  return (quantity.scale = { ticks, range, rgb });
}

// The height that `drawColourBar` takes.
const COLOUR_BAR = 58;

function drawColourBar(pen, left, right) {
  const { ticks, range, rgb } = sharedScale();
  const frame = frameOf({ left, right: Math.min(right - 84, left + 420), top: 20, bottom: 32 }, range);
  write(pen, `${view.quantity.name} (mm)${DATA.headingEnd}`, left, 13, { isBold: true });
  for (let x = left; x < frame.right; x++) {
    fill(pen, rectangle({ ...frame, left: x, right: Math.min(x + 2, frame.right) }), cssColour(rgb(frame.valueAt(x))));
  }
  stroke(pen, rectangle(frame), INK, 0.5);
  labelBottom(pen, frame, ticks.filter((_, index) => frame.right - left > 34 * ticks.length || index % 2 === 0));
  fill(pen, rectangle({ ...frame, left: frame.right + 20, right: frame.right + 32 }), NO_DATA);
  write(pen, "No data", frame.right + 37, 30);
}

// The chosen quantity at a station and time, and its index in the line's rows.
function valueAt(station, time, reach = 0) {
  const line = chosenLine(station);
  const index = line ? nearest(columnOf(line.rows, "time"), time, Math.max(reach, stepOf(line) / 2)) : -1;
  return [index < 0 ? NaN : view.quantity.of(line)[index] ?? NaN, index];
}

function describeStation(station, time, reach = 0) {
  const [value, index] = valueAt(station, time, reach), line = chosenLine(station);
  return [
    station.name,
    ["Time", timeText(index < 0 ? time : columnOf(line.rows, "time")[index])],
    [view.quantity.name, Number.isFinite(value) ? `${numberText(value, 1)} mm` : "no data"],
    ["Flags", index < 0 ? "" : flagNames(line, index)],
    ["Height", station.site && `${numberText(station.site[2], 0)} m`],
  ];
}

function boundedSpan(start, end) {
  const length = clamp(end - start, SHORTEST_SPAN_S, WHOLE_SPAN[1] - WHOLE_SPAN[0]);
  const first = clamp((start + end - length) / 2, WHOLE_SPAN[0], WHOLE_SPAN[1] - length);
  return [first, first + length];
}

const zoomTo = (start, end) => update({ span: boundedSpan(start, end) });

// Campaigns lie further apart than all the days with data, and would be slivers on one axis.
function campaigns() {
  const days = new Set(MOMENTS.map(time => Math.floor(time / DAY_S))).size, found = [];
  for (const time of MOMENTS) {
    if (!(time - found.at(-1)?.span[1] <= DAY_S * Math.max(days, 7))) found.push({ span: [time, time], values: 0 });
    found.at(-1).span[1] = time;
    found.at(-1).values += COUNTS.get(time);
  }
  const dates = span => new Set(span.map(time => isoTime(time).slice(0, 10)));
  return found.map(campaign => ({ ...campaign, name: [...dates(campaign.span)].join(" to ") }));
}

// Dragging along a figure zooms all those that have a time axis. `frame` gives the one that was last drawn.
function zoomByDragging(canvas, frame, clicked) {
  const shade = element("div", "", canvas.parentElement);
  Object.assign(shade, { className: "shade", hidden: true });
  const sides = (from, to) => extent([[from[0], to[0]].map(x => clamp(x, frame().left, frame().right))]);
  onDrag(canvas, {
    moved(from, to) {
      const [left, right] = sides(from, to);
      Object.assign(shade.style, { left: `${left}px`, width: `${right - left}px`, height: canvas.style.height });
      shade.hidden = false;
    },
    ended(from, to) {
      const [left, right] = sides(from, to);
      shade.hidden = true;
      if (right - left > 4) zoomTo(frame().valueAt(left), frame().valueAt(right));
    },
    clicked,
  });
  canvas.addEventListener("dblclick", () => zoomTo(...WHOLE_SPAN));
}

// Panels stacked over one axis.
//
// A panel has a title, a unit, decimals, a height and curves; `at` names its station. A curve has a label, a colour, `x`
// and `y`, and `step`, the usual spacing of `x`. It may have dashes, a band from `low` to `high`, and a `marker` in place
// of a line.

const PANEL_LEFT = 52, PANEL_HEAD = 26, FLAG_COLOUR = "#e4808a";

// The indices of a curve within a span, and one more on each side so that its line reaches the frame.
function indicesIn(curve, [start, end]) {
  const from = lowerBound(curve.x, start), to = lowerBound(curve.x, end + 1e-6);
  const joins = index => !curve.marker && curve.x[index] - curve.x[index - 1] <= 1.9 * curve.step;
  return [from - joins(from), to + joins(to)];
}

// The bands are within the axis too.
function panelRange(panel, span) {
  const shown = panel.curves.flatMap(curve =>
    [curve.y, curve.low, curve.high].filter(Boolean).map(values => values.slice(...indicesIn(curve, span))));
  return extent(panel.hasZero ? [...shown, [0]] : shown);
}

// A curve's unbroken runs. Each has one column for a pixel, with the extremes of its values and of its band.
function runsOf(curve, frame) {
  const runs = [], [from, to] = indicesIn(curve, frame.span), longest = Math.max(1.9 * curve.step, frame.perPixel);
  for (let index = from, latest = -Infinity, column; index < to; index++) {
    const value = curve.y[index], x = frame.x(curve.x[index]);
    if (!Number.isFinite(value)) continue;
    const isNew = curve.x[index] - latest > longest;
    if (isNew) runs.push([]);
    if (isNew || x - column.x >= 1) runs.at(-1).push((column = { x, least: value, most: value, low: value, high: value }));
    column.least = Math.min(column.least, value);
    column.most = Math.max(column.most, value);
    if (curve.low?.[index] < column.low) column.low = curve.low[index];
    if (curve.high?.[index] > column.high) column.high = curve.high[index];
    latest = curve.x[index];
  }
  return runs;
}

function drawBand(pen, frame, curve) {
  for (const run of curve.low ? runsOf(curve, frame) : []) {
    const edge = side => run.map(column => [column.x, frame.y(column[side])]);
    if (run.length > 1) fill(pen, polyline(...edge("high"), ...edge("low").reverse()), curve.colour, 0.2);
    else stroke(pen, polyline(...edge("high"), ...edge("low")), `${curve.colour}44`, 4);
  }
}

function drawCurve(pen, frame, curve) {
  const [from, to] = indicesIn(curve, frame.span), count = to - from, marks = new Path2D();
  if (curve.marker) {
    const radius = count < 60 ? 3 : count < 500 ? 2 : 1.1;
    for (let index = from; index < to; index++) {
      const x = frame.x(curve.x[index]), y = frame.y(curve.y[index]);
      if (curve.marker === "square") marks.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      else circle(x, y, radius, marks);
    }
    fill(pen, marks, curve.marker === "square" ? "#fff" : curve.colour, curve.marker === "square" ? 1 : 0.75);
    if (curve.marker === "square") stroke(pen, marks, curve.colour, radius / 2.5);
    return;
  }
  const isDense = count > 2 * (frame.right - frame.left);
  for (const run of runsOf(curve, frame)) {
    const points = run.flatMap(({ x, least, most }) => [[x, frame.y(least)], [x, frame.y(most)]]);
    stroke(pen, polyline(...points), curve.colour, isDense ? 0.8 : 1.4, isDense ? [] : curve.dashes);
    if (run.length === 1 || count < 30) points.forEach(point => circle(...point, 2, marks));
  }
  fill(pen, marks, curve.colour);
}

function drawFlags(pen, frame, curve) {
  const [from, to] = indicesIn(curve, frame.span), half = Math.max(curve.step / frame.perPixel, 1) / 2;
  pen.fillStyle = FLAG_COLOUR;
  for (let index = from; curve.flags && index < to; index++) {
    if (curve.flags[index]) pen.fillRect(frame.x(curve.x[index]) - half, frame.bottom - 4, 2 * half, 4);
  }
}

function drawHeading(pen, frame, panel) {
  const y = frame.top - 7;
  let x = frame.left + 14 + write(pen, `${panel.title}${panel.at ?? ""} (${panel.unit})${DATA.headingEnd}`, frame.left, y, { isBold: true });
  for (const { label, colour, marker } of panel.curves.length > 1 ? panel.curves : []) {
    x += 12 + write(pen, `${{ square: "□", dot: "●" }[marker] ?? "—"} ${label}`, x, y, { colour });
  }
}

// Draws the panels and gives their frames. `ticksFor` takes the axis's width; `marks` are upright lines.
function drawPanels(canvas, panels, span, ticksFor, marks = []) {
  const height = panels.reduce((sum, panel) => sum + PANEL_HEAD + panel.height, 38);
  const [pen, width] = prepare(canvas, height), right = width - 18, xTicks = ticksFor(right - PANEL_LEFT);
  let bottom = 0;
  const frames = panels.map(panel => {
    const top = bottom + PANEL_HEAD, yTicks = numberTicks(panelRange(panel, span), Math.max(panel.height / 28, 3));
    bottom = top + panel.height;
    const frame = frameOf({ left: PANEL_LEFT, right, top, bottom }, span, [yTicks[0][0], yTicks.at(-1)[0]]);
    const upright = value => polyline([frame.x(value), top], [frame.x(value), frame.bottom]);
    xTicks.forEach(([value]) => stroke(pen, upright(value), GRID));
    for (const [value, label] of yTicks) {
      const y = frame.y(value);
      stroke(pen, polyline([frame.left, y], [right, y]), panel.hasZero && value === 0 ? "#999" : GRID);
      write(pen, label, frame.left - 6, y + 4, { align: "right" });
    }
    clipped(pen, frame, () => {
      for (const draw of [drawFlags, drawBand, drawCurve]) [...panel.curves].reverse().forEach(curve => draw(pen, frame, curve));
      panel.curves.filter(curve => curve.marker === "square").forEach(curve => drawCurve(pen, frame, curve));
      marks.forEach(mark => stroke(pen, upright(mark.time), mark.colour, 1.2, mark.dashes));
    });
    stroke(pen, rectangle(frame), INK, 0.8);
    drawHeading(pen, frame, panel);
    return frame;
  });
  if (frames.length) labelBottom(pen, frames.at(-1), xTicks);
  return frames;
}

// A name and a value for each curve that has one near a place on the axis.
function valuesNear(panels, frame, x) {
  return panels.flatMap(panel => panel.curves.flatMap(curve => {
    const index = nearest(curve.x, x, Math.max(curve.step / 2, 4 * frame.perPixel));
    if (!Number.isFinite(curve.y[index])) return [];
    const sigma = Number.isFinite(curve.sigma?.[index]) ? ` ± ${numberText(curve.sigma[index], panel.decimals)}` : "";
    const name = panel.curves.length > 1 ? `${panel.title}, ${curve.label}` : panel.title;
    const when = curve.marker && Math.abs(curve.x[index] - x) > Math.max(curve.step / 2, 3600) ? `, ${timeText(curve.x[index])}` : "";
    return [[name + when, `${numberText(curve.y[index], panel.decimals)}${sigma} ${panel.unit}`], ...(curve.remarks?.(index) ?? [])];
  }));
}

function withSigma(curve, sigma) {
  const edge = side => curve.y.map((value, index) => value + side * sigma[index]);
  return sigma.length ? { ...curve, sigma, low: edge(-1), high: edge(1) } : curve;
}

function penOf(line) {
  const [label, colour, dashes] = DATA.pens[line.pen];
  return { label, colour, dashes: dashes.split(" ").filter(Boolean).map(Number) };
}

// Ticks, and frames with linear axes. A tick is a value, its label, and perhaps a second line.

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find(factor => power * factor >= least * (1 - 1e-9));
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step - 1e-9), count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: clamp(count, 0, 500) }, (_, index) => (first + index) * step);
}

const decimalsOf = step => clamp(-Math.floor(Math.log10(step) + 1e-9), 0, 6);

// Round values that enclose a range.
function numberTicks([low, high], most) {
  if (!(high > low)) [low, high] = Number.isFinite(low) ? [low - 1, low + 1] : [0, 1];
  const step = roundStep((high - low) / most);
  const values = multiples(step, step * Math.floor(low / step), step * Math.ceil(high / step));
  return values.map(value => [value, numberText(value, decimalsOf(step))]);
}

function timeTicks([start, end], width) {
  const least = ((end - start) * 62) / width;
  const step = [1, 2, 5, 10, 30, 60, 120, 180, 360, 720, 1440, 2880, 7200, 14400].map(minutes => 60 * minutes)
    .find(step => step >= least);
  let times = multiples(step, start, end);
  const months = [1, 2, 3, 6, 12, 24, 60, 120].find(count => count * 30.4 * DAY_S >= least) ?? 1200;
  if (!step) {
    const monthOf = seconds => 12 * new Date(1000 * seconds).getUTCFullYear() + new Date(1000 * seconds).getUTCMonth();
    times = multiples(months, monthOf(start), monthOf(end))
      .map(month => Date.UTC(Math.floor(month / 12), month % 12) / 1000).filter(time => time >= start);
  }
  let previous = "";
  return times.map(time => {
    const iso = isoTime(time), year = iso.slice(0, 4), month = MONTHS[iso.slice(5, 7) - 1];
    const [label, below] = step < DAY_S ? [iso.slice(11, 16), iso.slice(0, 10)]
      : step ? [`${Number(iso.slice(8, 10))} ${month}`, year]
      : months < 12 ? [month, year] : [year, ""];
    const isNew = below !== previous;
    previous = below;
    return [time, label, isNew ? below : ""];
  });
}

// A box on a canvas, with the ranges of values that it shows.
function frameOf(box, [xLow, xHigh], [yLow, yHigh] = [0, 1]) {
  const { left, right, top, bottom } = box;
  return {
    ...box,
    span: [xLow, xHigh],
    perPixel: (xHigh - xLow) / (right - left),
    x: value => left + ((value - xLow) / (xHigh - xLow)) * (right - left),
    y: value => bottom - ((value - yLow) / (yHigh - yLow)) * (bottom - top),
    valueAt: x => xLow + clamp((x - left) / (right - left), 0, 1) * (xHigh - xLow),
    holds: (x, y) => x >= left && x <= right && y >= top && y <= bottom,
  };
}

function labelBottom(pen, frame, ticks) {
  for (const [value, label, below] of ticks) {
    const x = frame.x(value);
    stroke(pen, polyline([x, frame.bottom], [x, frame.bottom + 4]), INK);
    write(pen, label, x, frame.bottom + 17, { align: "center" });
    if (below) write(pen, below, Math.min(x, frame.right - 16), frame.bottom + 31, { align: "center", colour: QUIET });
  }
}

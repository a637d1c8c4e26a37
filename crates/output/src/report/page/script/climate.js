// The chosen station's diurnal cycle and monthly figures, which the program worked out from every unflagged value.

const SEASON_COLOURS = { "Dec–Feb": "#0072b2", "Mar–May": "#009e73", "Jun–Aug": "#d55e00", "Sep–Nov": "#e69f00" };
const MONTH_S = 30.44 * DAY_S;

const stationLine = () => chosenLine(view.station) ?? view.station.lines[0];

// Keeps one panel drawn, or hidden if it has no curve. `compose` gives it, its span and its ticks.
function showPanel(canvas, compose, heading) {
  let panel, frame;
  watch(["station", "pen"], () => {
    const { span, ticks, ...rest } = compose(stationLine());
    panel = { unit: "mm", height: 170, at: ` at ${view.station.name}`, ...rest };
    canvas.closest("figure").hidden = !panel.curves.length;
    if (panel.curves.length) [frame] = drawPanels(canvas, [panel], span, ticks);
  });
  tellUnderPointer(canvas, (x, y) => {
    const places = panel.curves[0].x, place = places[nearest(places, frame.valueAt(x), Infinity)];
    return frame.holds(x, y) ? [heading(place), ...valuesNear([panel], frame, place)] : null;
  });
}

function diurnalPanel(line) {
  const x = Float64Array.from({ length: 24 }, (_, hour) => hour + 0.5);
  const curve = ({ season, days, mean, error }) => withSigma(
    { label: season ?? `${days} days`, colour: SEASON_COLOURS[season] ?? INK, x, y: decodeColumn(mean), step: 1 },
    decodeColumn(error));
  const clock = view.station.site ? "solar time" : "UTC";
  return {
    title: "Diurnal PWV", decimals: 2, hasZero: true, curves: line.cycles.map(curve), span: [0, 24],
    ticks: () => multiples(3, 0, 24).map(hour => [hour, `${hour}`, hour === 12 ? `Hour of ${clock}` : ""]),
  };
}

function monthlyPanel(line) {
  const of = name => columnOf(line.months, name), x = of("time").map(time => time + MONTH_S / 2);
  const remarks = index => [
    ["Range", `${numberText(of("lowest")[index], 1)} to ${numberText(of("highest")[index], 1)} mm`],
    ["Coverage", `${of("coverage")[index]} %`],
  ];
  const curve = withSigma({ ...penOf(line), x, y: of("mean"), step: 0.6 * MONTH_S, remarks }, of("deviation"));
  const span = [x[0] - MONTH_S / 2, x.at(-1) + MONTH_S / 2];
  return {
    title: "Monthly PWV", decimals: 1, curves: x.length > 1 ? [curve] : [], span,
    // So narrow an axis gets no ticks within a month.
    ticks: width => timeTicks(span, Math.min(width, (100 * (span[1] - span[0])) / MONTH_S)),
  };
}

function listMonths() {
  const body = byId("months").tBodies[0], of = name => columnOf(stationLine().months, name);
  body.replaceChildren();
  of("time").forEach((time, index) => {
    const row = element("tr", "", body);
    element("th", isoTime(time).slice(0, 7), row);
    for (const name of ["mean", "deviation", "lowest", "highest"]) element("td", numberText(of(name)[index], 1), row);
    element("td", numberText(of("coverage")[index], 0), row);
  });
}

function startClimate() {
  showPanel(byId("diurnal"), diurnalPanel, hour => `${hour - 0.5} h to ${hour + 0.5} h`);
  showPanel(byId("monthly"), monthlyPanel, time => isoTime(time).slice(0, 7));
  watch(["station", "pen"], listMonths);
}

// One station's series: water vapour, differences, delay, gradients, pressure and daily coordinates.

const CHANGE_PENS = [{ colour: "#7b3294", dashes: [5, 3] }, { colour: "#d7191c", dashes: [1.5, 2.5] }];

function rowCurve(line, name, pen) {
  return { ...pen, x: columnOf(line.rows, "time"), y: columnOf(line.rows, name), step: stepOf(line) };
}

function markerCurve(table, name, pen, step = 0) {
  return { marker: "dot", ...pen, x: columnOf(table, "time"), y: columnOf(table, name), step: table.period ?? step };
}

function vapourCurve(line) {
  const curve = withSigma(rowCurve(line, "pwv", penOf(line)), columnOf(line.rows, "pwvSigma"));
  const [lowest, highest] = ["lowest", "highest"].map(name => columnOf(line.rows, name));
  const range = index => (line.rows.period ? `${numberText(lowest[index], 1)} to ${numberText(highest[index], 1)} mm` : "");
  const remarks = index => [["Range", range(index)], ["Flags", flagNames(line, index)]];
  // The band of means shows the extremes that they hide.
  const band = line.rows.period ? { low: lowest, high: highest, sigma: null } : {};
  return { ...curve, ...band, flags: columnOf(line.rows, "flags"), remarks };
}

function stationPanels(station) {
  const { lines, truth } = station, first = chosenLine(station) ?? lines[0];
  const truths = name => (truth ? [rowCurve(truth, name, { label: "Truth", colour: INK })] : []);
  const others = markerCurve(station.soundings, "pwv", { label: DATA.reference.marker, colour: INK, marker: "square" });
  const delay = line => withSigma(rowCurve(line, "ztd", penOf(line)), columnOf(line.rows, "ztdSigma"));
  const source = index => [["Pressure from", DATA.sources[columnOf(first.rows, "source")[index]]]];
  const hasDays = lines.some(line => columnOf(line.positions, "time").length > 1);
  const coordinate = axis => ({
    title: `Position, ${axis}`, height: 64, decimals: 1, hasZero: true,
    curves: lines.map(line => markerCurve(line.positions, axis, penOf(line), DAY_S)),
  });
  const panels = [
    { title: "PWV", at: ` at ${station.name}`, height: 200, curves: [...lines.map(vapourCurve), ...truths("pwv"), others] },
    {
      title: `GNSS minus ${DATA.reference.name}`, at: station.other ? `: ${station.other}` : "", hasZero: true,
      curves: lines.map(line => markerCurve(line.differences, "difference", penOf(line))),
    },
    { title: "ZTD", decimals: 1, curves: [...lines.map(delay), ...truths("ztd")] },
    {
      title: "Gradient", hasZero: true,
      curves: [["north", "#009e73"], ["east", "#cc79a7"]].map(([label, colour]) => rowCurve(first, label, { label, colour })),
    },
    { title: "Pressure", unit: "hPa", decimals: 1, curves: [{ ...rowCurve(first, "pressure", penOf(first)), remarks: source }] },
    ...(hasDays ? ["east", "north", "up"].map(coordinate) : []),
  ];
  const filled = panel => ({ unit: "mm", decimals: 2, height: 88, ...panel, curves: panel.curves.filter(curve => curve.y.length) });
  return panels.map(filled).filter(panel => panel.curves.length);
}

function changeMarks(station) {
  const changes = new Map(station.lines.flatMap(line => line.changes).map(change => [change.join(), change]));
  return [...changes.values()].map(([date, isJump, text]) => ({ date, text, time: Date.parse(date) / 1000, ...CHANGE_PENS[Number(isJump)] }));
}

function stationCaption(station) {
  const [north, east, height] = station.site ?? [], period = extent([station.lines.map(line => line.rows.period ?? 0)])[1];
  const place = () => `${Math.abs(north).toFixed(2)}° ${north < 0 ? "S" : "N"}, `
    + `${Math.abs(turned(east, 0)).toFixed(2)}° ${turned(east, 0) < 0 ? "W" : "E"}, ${numberText(height, 0)} m.`;
  return [
    `${station.name}${station.site ? `, ${place()}` : "."}`,
    period ? `To keep the page small, the values are means over ${periodText(period)}, and PWV’s band is its range.`
      : "Bands are one standard deviation.",
    station.lines.some(line => columnOf(line.rows, "flags").some(Boolean)) ? "A red bar lies under flagged values." : "",
    station.lines.some(line => line.changes.length) ? "Dashed lines are changes of equipment or frame, and dotted lines are jumps." : "",
  ].join(" ");
}

function startStation() {
  const canvas = byId("series"), choice = byId("station");
  let panels, marks, frames;
  offer(choice, DATA.stations, station => update({ station }));
  watch(["station", "pen"], () => {
    [panels, marks] = [stationPanels(view.station), changeMarks(view.station)];
    choice.selectedIndex = DATA.stations.indexOf(view.station);
    byId("series-caption").textContent = stationCaption(view.station);
    canvas.setAttribute("aria-label", `Against time at ${view.station.name}: ${panels.map(panel => panel.title).join("; ")}`);
  });
  watch(["station", "pen", "span"], () => {
    frames = drawPanels(canvas, panels, view.span, width => timeTicks(view.span, width), marks);
  });
  zoomByDragging(canvas, () => frames[0]);
  tellUnderPointer(canvas, (x, y) => {
    const frame = frames.find(frame => frame.holds(x, y));
    if (!frame) return null;
    // The pointer is drawn to the nearest value, so that the time shown is that value's.
    const times = panels[0].curves[0].x, pointed = frame.valueAt(x);
    const time = times[nearest(times, pointed, Math.max(panels[0].curves[0].step / 2, 4 * frame.perPixel))] ?? pointed;
    const changes = marks.filter(mark => Math.abs(frame.x(mark.time) - x) < 5).map(mark => [mark.date, mark.text]);
    return [`${view.station.name}, ${timeText(time)}`, ...valuesNear(panels, frame, time), ...changes];
  });
}

// Station against time, a stripe for each, on the map's colour scale.

const ORDERS = [
  { name: "north to south", key: station => -(station.site?.[0] ?? -100) },
  { name: "west to east", key: station => (station.site ? turned(station.site[1], PLACED[0].site[1]) : 1000) },
  { name: "high to low", key: station => -(station.site?.[2] ?? -1e4) },
  { name: "name", key: () => 0 },
];

// Colours one row of pixels by the means in their spans. A pixel with a gap in it is paler, so that no gap vanishes.
function paintStripe(pixels, line, [start, end]) {
  const count = pixels.length / 4, perPixel = (end - start) / count, { rgb } = sharedScale();
  const sums = new Float64Array(count), covered = new Float64Array(count), grey = channels(NO_DATA.slice(1));
  if (line) {
    const times = columnOf(line.rows, "time"), values = view.quantity.of(line), half = stepOf(line) / 2;
    for (let index = lowerBound(times, start - half); times[index] < end + half; index++) {
      if (!Number.isFinite(values[index])) continue;
      const from = (times[index] - half - start) / perPixel, to = (times[index] + half - start) / perPixel;
      for (let pixel = Math.max(Math.floor(from), 0); pixel < Math.min(to, count); pixel++) {
        const share = Math.min(to, pixel + 1) - Math.max(from, pixel);
        sums[pixel] += share * values[index];
        covered[pixel] += share;
      }
    }
  }
  covered.forEach((share, pixel) => {
    const own = share > 1e-9 ? rgb(sums[pixel] / share) : grey;
    pixels.set(share < 0.999 ? mix(grey, own, 0.6 + 0.2 * share) : own, 4 * pixel);
    pixels[4 * pixel + 3] = 255;
  });
}

function startStripes() {
  const canvas = byId("stripes"), sheet = document.createElement("canvas");
  let frame, stations = [], rowHeight;
  const stationAt = (x, y) => frame.holds(x, y) && stations[Math.floor((y - frame.top) / rowHeight)];

  view.order = ORDERS[0];
  offer(byId("order"), PLACED.length ? ORDERS : [], order => update({ order }));
  watch(["span", "quantity", "pen", "order", "isOnMap"], () => {
    stations = DATA.stations.filter(view.isOnMap).sort((a, b) => view.order.key(a) - view.order.key(b));
    // A station has at least a pixel, or its gaps could not be seen.
    rowHeight = clamp(Math.floor(560 / stations.length), 1, 18);
    const bottom = COLOUR_BAR + rowHeight * stations.length, [pen, width] = prepare(canvas, bottom + 38);
    frame = frameOf({ left: 84, right: width - 18, top: COLOUR_BAR, bottom }, view.span);
    drawColourBar(pen, frame.left, frame.right);
    if (!stations.length) return;

    const image = new ImageData(frame.right - frame.left, stations.length), bytes = 4 * image.width;
    stations.forEach((station, row) => paintStripe(image.data.subarray(row * bytes, (row + 1) * bytes), chosenLine(station), view.span));
    Object.assign(sheet, { width: image.width, height: image.height }).getContext("2d").putImageData(image, 0, 0);
    pen.imageSmoothingEnabled = false;
    pen.drawImage(sheet, frame.left, frame.top, image.width, bottom - frame.top);

    const named = rowHeight >= 12 ? 1 : Math.ceil(22 / rowHeight);
    stations.forEach((station, row) => {
      if (row % named === 0) write(pen, station.name, frame.left - 5, frame.top + (row + 0.5) * rowHeight + 4, { align: "right" });
    });
    stroke(pen, rectangle(frame), INK, 0.8);
    labelBottom(pen, frame, timeTicks(view.span, image.width));
  });
  zoomByDragging(canvas, () => frame, (x, y) => update({ station: stationAt(x, y) || view.station }));
  tellUnderPointer(canvas, (x, y) => (stationAt(x, y) ? describeStation(stationAt(x, y), frame.valueAt(x), frame.perPixel) : null));
}

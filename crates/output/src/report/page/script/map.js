// The map of the stations at one moment, and the slider that chooses it.
//
// Longitude and latitude are drawn as they are, narrowed to be true at the map's middle.

const PLACED = DATA.stations.filter(station => station.site);
const MOST_NAMED = 45;

// The land and the borders, in degrees.
function outlines() {
  const paths = { land: new Path2D(), border: new Path2D() };
  for (const [kind, longitudes, latitudes] of DATA.coastlines.map(line => line.split(" "))) {
    const north = decodeColumn(latitudes);
    decodeColumn(longitudes).forEach((east, index) => paths[kind][index ? "lineTo" : "moveTo"](east, north[index]));
  }
  return paths;
}

const turned = (degrees, middle) => degrees - 360 * Math.round((degrees - middle) / 360);

// The map is cut at the widest stretch of longitude without a station, so that one across 180° is whole.
function wholeNetwork(width, height) {
  const longitudes = PLACED.map(station => turned(station.site[1], 0)).sort((a, b) => a - b);
  const gaps = longitudes.map((east, index) => (longitudes[index + 1] ?? longitudes[0] + 360) - east);
  const widest = extent([gaps])[1], [south, north] = extent([PLACED.map(station => station.site[0])]);
  const latitude = (south + north) / 2, narrowing = Math.max(Math.cos((latitude * Math.PI) / 180), 0.15);
  const pixelsPerDegree = Math.min((width - 60) / ((360 - widest) * narrowing), (height - 60) / (north - south), height / 3);
  return { longitude: longitudes[gaps.indexOf(widest)] + widest / 2 + 180, latitude, narrowing, pixelsPerDegree };
}

function startMap() {
  const canvas = byId("map"), paths = outlines(), backdrop = document.createElement("canvas");
  let box, camera, dots = [];
  const scales = () => [camera.pixelsPerDegree * camera.narrowing, -camera.pixelsPerDegree];
  const middle = () => [(box.left + box.right) / 2, (box.top + box.bottom) / 2];
  const xOf = east => middle()[0] + (east - camera.longitude) * scales()[0];
  const yOf = north => middle()[1] + (north - camera.latitude) * scales()[1];
  const placeOf = station => [xOf(turned(station.site[1], camera.longitude)), yOf(station.site[0])];
  const isShown = station => !station.site || frameOf(box, [0, 1]).holds(...placeOf(station));

  function drawGraticule(pen) {
    const halves = [(box.right - box.left) / scales()[0] / 2, (box.top - box.bottom) / scales()[1] / 2];
    const stepFor = scale => (70 / scale > 10 ? 30 * Math.ceil(70 / scale / 30) : roundStep(70 / scale));
    const [across, down] = [stepFor(scales()[0]), stepFor(-scales()[1])];
    const label = (degrees, step, sides) => `${numberText(Math.abs(degrees), decimalsOf(step))}°${sides[Number(degrees < 0)]}`;
    for (const east of multiples(across, camera.longitude - halves[0], camera.longitude + halves[0])) {
      stroke(pen, polyline([xOf(east), box.top], [xOf(east), box.bottom]), "#00000014");
      write(pen, label(turned(east, 0), across, "EW"), xOf(east), box.bottom + 15, { align: "center", colour: QUIET });
    }
    for (const north of multiples(down, Math.max(camera.latitude - halves[1], -90), Math.min(camera.latitude + halves[1], 90))) {
      stroke(pen, polyline([box.left, yOf(north)], [box.right, yOf(north)]), "#00000014");
      write(pen, label(north, down, "NS"), box.left - 4, yOf(north) + 4, { align: "right", colour: QUIET });
    }
  }

  // All but the stations is drawn once for each position of the map, so that the slider moves smoothly.
  function drawBackdrop() {
    const [pen] = prepare(canvas, box.bottom + 22);
    clipped(pen, box, () => {
      fill(pen, rectangle(box), "#eef4f8");
      const [land, border] = [paths.land, paths.border].map(path => {
        const placed = new Path2D(), first = 360 * Math.round(camera.longitude / 360);
        for (const turn of [first - 360, first, first + 360]) placed.addPath(path, new DOMMatrix([scales()[0], 0, 0, scales()[1], xOf(turn), yOf(0)]));
        return placed;
      });
      fill(pen, land, "#faf9f6");
      stroke(pen, border, "#d4d0c8", 0.8);
      stroke(pen, land, "#8d99a1", 0.8);
    });
    drawGraticule(pen);
    stroke(pen, rectangle(box), INK, 0.8);
    drawColourBar(pen, box.left, box.right);
    Object.assign(backdrop, { width: canvas.width, height: canvas.height });
    backdrop.getContext("2d").drawImage(canvas, 0, 0);
  }

  function drawNames(pen, radius) {
    const taken = dots.map(({ x, y }) => ({ left: x - radius, right: x + radius, top: y - radius, bottom: y + radius }));
    const isFree = own => own.left > box.left && own.right < box.right
      && !taken.some(other => own.left < other.right && other.left < own.right && own.top < other.bottom && other.top < own.bottom);
    for (const { station, x, y } of dots.filter(dot => dots.length <= MOST_NAMED || dot.station === view.station)) {
      pen.font = FONT;
      const width = pen.measureText(station.name).width;
      const sides = [x + radius + 4, x - radius - 4 - width].map(left => ({ left, right: left + width, top: y - 6, bottom: y + 6 }));
      const free = sides.find(isFree);
      if (!free) continue;
      write(pen, station.name, free.left, y + 4);
      taken.push(free);
    }
  }

  function drawStations() {
    const [pen, width] = prepare(canvas, box.bottom + 22), { rgb } = sharedScale();
    pen.drawImage(backdrop, 0, 0, width, box.bottom + 22);
    dots = PLACED.filter(isShown).map(station => {
      const [x, y] = placeOf(station);
      return { station, x, y, value: valueAt(station, view.moment)[0] };
    });
    const radius = clamp(90 / Math.sqrt(dots.length), 3, 7);
    clipped(pen, box, () => {
      for (const { x, y, value } of dots) {
        const isKnown = Number.isFinite(value), dot = circle(x, y, isKnown ? radius : radius / 2);
        fill(pen, dot, isKnown ? cssColour(rgb(value)) : NO_DATA);
        stroke(pen, dot, "#333", radius / 12);
      }
      dots.filter(dot => dot.station === view.station).forEach(({ x, y }) => stroke(pen, circle(x, y, radius + 2.5), "#d55e00", 2));
      drawNames(pen, radius);
    });
    write(pen, timeText(view.moment), box.left + 8, box.top + 17, { isBold: true });
  }

  function look(changes, isSettled = true) {
    camera = { ...camera, ...changes };
    camera.latitude = clamp(camera.latitude, -90, 90);
    camera.pixelsPerDegree = clamp(camera.pixelsPerDegree, (box.right - box.left) / 500, 20000);
    drawBackdrop();
    drawStations();
    if (isSettled) update({ isOnMap: isShown });
  }

  // The place under the pointer stays where it is.
  function zoom(factor, [x, y] = middle()) {
    const [east, north] = [x, y].map((at, axis) => ((at - middle()[axis]) / scales()[axis]) * (1 - 1 / factor));
    look({ longitude: camera.longitude + east, latitude: camera.latitude + north, pixelsPerDegree: camera.pixelsPerDegree * factor });
  }

  function stationAt(x, y) {
    const distances = dots.map(dot => Math.hypot(dot.x - x, dot.y - y)), least = extent([distances])[0];
    return least < 12 ? dots[distances.indexOf(least)].station : null;
  }

  const showAll = () => look(wholeNetwork(box.right - box.left, box.bottom - box.top));
  let grabbed = null;
  const pan = isSettled => (from, to) => {
    grabbed ??= camera;
    const [east, north] = [0, 1].map(axis => (from[axis] - to[axis]) / scales()[axis]);
    look({ longitude: grabbed.longitude + east, latitude: grabbed.latitude + north }, isSettled);
    if (isSettled) grabbed = null;
  };
  onDrag(canvas, { moved: pan(false), ended: pan(true), clicked: (x, y) => update({ station: stationAt(x, y) ?? view.station }) });
  canvas.addEventListener("dblclick", event => zoom(2, pointerPlace(canvas, event)));
  byId("map-in").addEventListener("click", () => zoom(2));
  byId("map-out").addEventListener("click", () => zoom(0.5));
  byId("map-all").addEventListener("click", showAll);
  tellUnderPointer(canvas, (x, y) => stationAt(x, y) && describeStation(stationAt(x, y), view.moment));

  watch([], () => {
    const width = canvas.clientWidth;
    box = { left: PANEL_LEFT, right: width - 18, top: COLOUR_BAR, bottom: COLOUR_BAR + clamp(0.62 * width, 280, 520) };
    showAll();
  });
  watch(["quantity"], drawBackdrop);
  watch(["quantity", "pen", "moment", "station"], drawStations);
  startSlider();
}

// It stops only at times that have values, so that campaigns years apart are a step apart.
function startSlider() {
  const slider = byId("moment"), play = byId("play"), most = extent([COUNTS.values()])[1];
  const fullest = MOMENTS.filter(time => COUNTS.get(time) === most);
  let moments = MOMENTS, timer = null;
  view.moment = fullest[fullest.length >> 1];

  const moveTo = index => {
    slider.value = index;
    slider.setAttribute("aria-valuetext", timeText(moments[slider.value]));
    update({ moment: moments[slider.value] });
  };
  watch(["span"], () => {
    const within = MOMENTS.filter(time => time >= view.span[0] && time <= view.span[1]);
    moments = within.length ? within : MOMENTS;
    slider.max = moments.length - 1;
    moveTo(nearest(moments, view.moment, Infinity));
  });
  slider.addEventListener("input", () => moveTo(slider.value));
  play.addEventListener("click", () => {
    clearInterval(timer);
    timer = timer ? null : setInterval(() => moveTo((Number(slider.value) + 1) % moments.length), 80);
    play.textContent = timer ? "Pause" : "Play";
  });
}

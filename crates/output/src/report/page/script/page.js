// The page's controls. Its tables and SVG figures need no script, so the controls stay hidden until this runs.

// Fills a list with things that have names. It stays hidden if there is no choice.
function offer(select, things, choose) {
  things.forEach(thing => element("option", thing.name, select));
  select.parentElement.hidden = things.length < 2;
  select.addEventListener("change", () => choose(things[select.selectedIndex]));
}

function save(blob, name) {
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name }).click();
}

function onClick(selector, act) {
  for (const control of document.querySelectorAll(selector)) control.addEventListener("click", () => act(control));
}

function startZoomButtons() {
  const moves = { in: [0.25, -0.25], out: [-0.5, 0.5], earlier: [-0.5, -0.5], later: [0.5, 0.5] };
  onClick("[data-zoom]", button => {
    const move = moves[button.dataset.zoom], length = view.span[1] - view.span[0];
    zoomTo(...(move ? view.span.map((end, side) => end + move[side] * length) : WHOLE_SPAN));
  });
  const ends = [MOMENTS[0], MOMENTS.at(-1)];
  watch(["span"], () => {
    const [first, last] = view.span.map(time => timeText(clamp(time, ...ends)));
    byId("span").textContent = `${first.slice(0, 16)} to ${last}`;
  });
}

// The page opens on the fullest campaign, and goes to a station's own if the station has nothing in view.
function startCampaigns() {
  const all = campaigns(), choice = byId("campaign");
  const isWithin = ([start, end], station) =>
    station.lines.some(line => columnOf(line.rows, "time").some(time => time >= start && time <= end));
  const showing = ({ span }) => ({
    span: boundedSpan(...span),
    station: [view.station, ...DATA.stations].find(station => isWithin(span, station)),
  });
  offer(choice, all, campaign => update(showing(campaign)));
  if (all.length < 2) return;
  watch(["span"], () => {
    const shown = all.filter(({ span }) => span[0] <= view.span[1] && span[1] >= view.span[0]);
    choice.selectedIndex = shown.length === 1 ? all.indexOf(shown[0]) : -1;
  });
  watch(["station"], () => {
    const own = all.find(({ span }) => isWithin(span, view.station));
    if (own && !isWithin(view.span, view.station)) zoomTo(...own.span);
  });
  Object.assign(view, showing(all.reduce((best, other) => (other.values > best.values ? other : best))));
}

function startFigures() {
  byId("explore").hidden = false;
  const pens = DATA.pens.map(([name], pen) => ({ name, pen }));
  offer(byId("solution"), pens, ({ pen }) => update({ pen }));
  if (byId("map")) startMap();
  if (byId("stripes")) {
    offer(byId("quantity"), QUANTITIES.filter(({ name }) => name !== "ZTD" || LINES.some(line => line.rows.columns.ztd)),
      quantity => update({ quantity }));
    startStripes();
  }
  startStation();
  startClimate();
  startZoomButtons();
  startCampaigns();
  const fit = () => {
    const width = byId("explore").clientWidth;
    if (width > 0 && width !== view.width) update({ width });
  };
  addEventListener("resize", fit);
  fit();
}

for (const control of document.querySelectorAll("button[data-save], input[type=search]")) control.hidden = false;

onClick("button[data-save]", button => {
  const figure = button.closest("figure").querySelector("svg, canvas"), name = button.dataset.save;
  if (figure.toBlob) figure.toBlob(blob => save(blob, name));
  else save(new Blob([new XMLSerializer().serializeToString(figure)], { type: "image/svg+xml" }), name);
});
onClick("a[href^='#station-']", link => (document.querySelector(link.hash).parentElement.open = true));
onClick("a[data-show]", link => update({ station: DATA.stations[link.dataset.show] }));

document.querySelector("input[type=search]")?.addEventListener("input", ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  for (const item of document.querySelectorAll("[data-station]")) {
    item.hidden = !item.dataset.station.toLowerCase().includes(wanted);
  }
});

if (WHOLE_SPAN[0] < WHOLE_SPAN[1]) startFigures();

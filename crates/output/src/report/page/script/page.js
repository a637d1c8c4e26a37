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
  const ends = extent(LINES.map(line => columnOf(line.rows, "time")));
  watch(["span"], () => {
    const [first, last] = view.span.map(time => timeText(clamp(time, ...ends)));
    byId("span").textContent = `${first.slice(0, 16)} to ${last}`;
  });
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

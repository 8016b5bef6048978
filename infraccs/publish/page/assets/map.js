// The map's frame: its view, the base map, the countries' names and the scale bar.

function newMap(id) {
  const options = { minZoom: -12, maxZoom: 1, zoomSnap: 0, zoomAnimation: false, scrollWheelZoom: false };
  const made = L.map(id, { crs: L.CRS.Simple, attributionControl: false, ...options });
  // The wheel scrolls the page until the reader takes hold of the map.
  made.on("focus click", () => made.scrollWheelZoom.enable()).on("blur", () => made.scrollWheelZoom.disable());
  // Paper has another width than the screen, and the browser sends no resize event for it.
  matchMedia("print").addEventListener("change", () => made.invalidateSize());
  return made;
}

const map = newMap("map");

["base", "surface", "borders", "names", "candidates", "sites", "unused", "pipes", "arrows", "nodes", "pumps"].forEach(
  (name, order) => (map.createPane(name).style.zIndex = 300 + order),
);
const svgIn = (pane) => L.svg({ pane, padding: 0.3 });
const pixelsPerStep = () => 2 ** map.getZoom();

const sheet = unpacked(content.sheet);
const land = content.countries.map((country) => country.rings.map(unpacked));
const home = L.latLngBounds(runs.flatMap((run) => run.nodes.map(placeOf)));
for (const run of runs) for (const id of run.buildsByPipe.keys()) home.extend(lineOf(run.candidateById.get(id)));

function showAll() {
  map.setMinZoom(-12).fitBounds(home, { padding: [28, 28], maxZoom: -5, animate: false });
  map.setMinZoom(map.getZoom() - 1);
}
showAll();
map.on("resize", showAll);

function drawBaseMap(onto, below, above) {
  const backdrop = { renderer: below, interactive: false, fillOpacity: 1, smoothFactor: 0.4 };
  L.polygon(sheet, { ...backdrop, stroke: false, fillColor: palette.sea }).addTo(onto);
  L.polygon(land, { ...backdrop, stroke: false, fillColor: palette.land }).addTo(onto);
  L.polygon(land, { ...backdrop, renderer: above, fill: false, color: palette.border, weight: 0.7 }).addTo(onto);
}
drawBaseMap(map, svgIn("base"), svgIn("borders"));

function pinned(place, element, pane, interactive = false) {
  const icon = L.divIcon({ html: element, className: "pin", iconSize: [0, 0] });
  return L.marker(place, { icon, pane, interactive, keyboard: false });
}

function mapControl(position, element) {
  L.DomEvent.disableClickPropagation(element);
  Object.assign(L.control({ position }), { onAdd: () => element }).addTo(map);
}

// The largest of 1, 2 or 5 times a power of ten that is no more than this.
function roundBelow(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((digit) => digit * power <= value) ?? 1);
}

const countryLabels = L.layerGroup().addTo(map);
const scaleBar = html("div", { id: "scale" });
const wholeView = { type: "button", id: "whole", title: "Show the whole network", onclick: showAll };
mapControl("topleft", html("button", { ...wholeView, "aria-label": wholeView.title }, "⌂"));
if (content.step_km) mapControl("bottomleft", scaleBar);

function drawLabels() {
  countryLabels.clearLayers();
  for (const { label } of content.countries) {
    if (label && label.room * pixelsPerStep() > 2 + 3 * label.name.length)
      pinned(placeOf(label), html("span", { class: "country" }, label.name), "names").addTo(countryLabels);
  }
  if (!content.step_km) return;
  const kmPerPixel = content.step_km / pixelsPerStep();
  const km = roundBelow(120 * kmPerPixel);
  scaleBar.style.width = `${km / kmPerPixel}px`;
  scaleBar.textContent = `${short(km)} km`;
}
drawLabels();
map.on("zoomend", drawLabels);

const withCard = (layer, makeCard) => layer.bindTooltip(makeCard, { sticky: true, opacity: 1, offset: [10, 0] });

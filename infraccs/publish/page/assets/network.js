// The pipes, their arrows, the nodes and the pump stations of the chosen year, and the mark on whatever is chosen.

const pipeRenderer = svgIn("pipes");
const [pipeLayer, arrowLayer, nodeLayer, pumpLayer, markLayer] = [1, 2, 3, 4, 5].map(() => L.layerGroup().addTo(map));
const MIN_TARGET_PIXELS = 12;

// The profile opens over the foot of the window, where it could hide what was clicked.
function keepAboveProfile(clientY) {
  const profile = byId("profile");
  if (profile.hidden || getComputedStyle(profile).position !== "sticky") return;
  scrollBy(0, Math.max(0, clientY + 80 - profile.getBoundingClientRect().top));
}

function choosable(layer, thing) {
  return withCard(layer, () => cardOf(thing)).on("click", (event) => {
    L.DomEvent.stopPropagation(event);
    layer.closeTooltip();
    opener = null;
    choose({ chosen: thing.key });
    keepAboveProfile(event.originalEvent.clientY);
  });
}

function drawPipes() {
  pipeLayer.clearLayers();
  for (const pipe of state.pipes) {
    const style = pipeStyle(pipe);
    const line = (options) => L.polyline(pipe.points, { renderer: pipeRenderer, ...options }).addTo(pipeLayer);
    line({ ...style, interactive: false, className: "pipe" });
    const target = line({ weight: Math.max(style.weight, MIN_TARGET_PIXELS), opacity: 0, className: "target" });
    choosable(target, pipe).getElement().dataset.pipe = pipe.pipe_id;
  }
}

// Where an arrow of this length goes, and its heading in degrees from north: on the longest straight leg if it fits
// there, or else half way. Nowhere if the line is too short for it.
function arrowOn(points, arrowLength) {
  const legs = points.slice(1).map(([y, x], i) => {
    const north = y - points[i][0];
    const east = x - points[i][1];
    return { start: points[i], north, east, length: Math.hypot(north, east) };
  });
  const along = ({ start, north, east }, share) => ({
    place: [start[0] + share * north, start[1] + share * east],
    heading: (Math.atan2(east, north) * 180) / Math.PI,
  });
  let left = sum(legs, "length") / 2;
  if (left < arrowLength) return null;
  const longest = legs.reduce((a, b) => (b.length > a.length ? b : a));
  if (longest.length > 1.5 * arrowLength) return along(longest, 0.5);
  let i = 0;
  while (left > legs[i].length) left -= legs[i++].length;
  return along(legs[i], left / legs[i].length);
}

function arrow(colour, size, heading) {
  const head = svg("path", { d: ARROWHEAD, fill: colour, stroke: "#fff", "stroke-width": 0.7 });
  const box = { class: "arrow", viewBox: "-6 -6 12 12", width: size, height: size };
  return svg("svg", { ...box, style: { transform: `rotate(${heading}deg)` } }, head);
}

function drawArrows() {
  arrowLayer.clearLayers();
  for (const pipe of state.pipes.filter((pipe) => !pipe.idle)) {
    const { color, weight } = pipeStyle(pipe);
    const size = 8 + 1.7 * weight;
    const spot = arrowOn(pipe.points, size / pixelsPerStep());
    if (spot) pinned(spot.place, arrow(color, size, spot.heading), "arrows").addTo(arrowLayer);
  }
}

function drawNodes() {
  nodeLayer.clearLayers();
  state.nodes.forEach((node, order) => {
    if (node.kind === "junction" && !node.mtpa) return;
    const shape = node.stored_mtpa > node.captured_mtpa || (!node.mtpa && node.kind !== "source") ? "store" : "source";
    const symbol = nodeSymbol(shape, nodeSize(node.mtpa), node.mtpa > 0);
    symbol.dataset.node = node.node_id;
    const marker = pinned(placeOf(node), symbol, node.mtpa ? "nodes" : "unused", true);
    choosable(marker.setZIndexOffset(1000 * order), node).addTo(nodeLayer); // the small over the large
  });
}

function drawPumps() {
  pumpLayer.clearLayers();
  state.pumps.forEach((pump, order) => {
    const symbol = fittingSymbol("pump", pumpSize(pump.power_mw));
    symbol.dataset.pump = pump.pipe_id;
    choosable(pinned(pumpPlace(pump), symbol, "pumps", true).setZIndexOffset(1000 * order), pump).addTo(pumpLayer);
  });
}

// A station at a node is moved a little along its route, so that it does not hide the node.
function pumpPlace(pump) {
  const route = state.run.candidateById.get(pump.pipe_id);
  const isNearEnd = pump.km > route.length_km / 2;
  const points = isNearEnd ? lineOf(route).reverse() : lineOf(route);
  const node = state.nodes.find((one) => one.node_id === (isNearEnd ? route.to_node : route.from_node));
  const room = (node.mtpa ? nodeSize(node.mtpa) + pumpSize(pump.power_mw) : 0) / 2 / pixelsPerStep();
  const distance = ([y, x]) => Math.hypot(y - node.y, x - node.x);
  if (distance(placeOf(pump)) >= room) return placeOf(pump);
  const outside = points.find((point) => distance(point) > room) ?? points.at(-1);
  const share = Math.min(room / distance(outside), outside === points.at(-1) ? 0.5 : 1);
  return [node.y + share * (outside[0] - node.y), node.x + share * (outside[1] - node.x)];
}

function drawMark() {
  markLayer.clearLayers();
  const thing = chosenThing();
  if (!thing) return;
  const style = { renderer: pipeRenderer, interactive: false, color: "#f0d722", className: "mark" };
  const along = (pipe, look) => L.polyline(pipe.points, { ...style, weight: pipeStyle(pipe).weight + 9, ...look });
  const around = (place, size) => L.circleMarker(place, { ...style, radius: size / 2 + 5, fillOpacity: 1 });
  const line = chosenLine();
  const pale = { color: "#f8eea0", className: "line-mark" };
  const marks = (line ? pipesOf(line) : []).map((pipe) => along(pipe, line === thing ? {} : pale));
  if (thing.points) marks.unshift(along(thing));
  else if (thing.power_mw) marks.unshift(around(pumpPlace(thing), pumpSize(thing.power_mw)));
  else if (thing.node_id) marks.unshift(around(placeOf(thing), nodeSize(thing.mtpa)));
  for (const mark of marks) mark.addTo(markLayer).bringToBack();
}

// For a choice made in a table.
function findOnMap(thing, button) {
  opener = button;
  choose({ chosen: thing.key });
  const bounds = L.latLngBounds(thing.stretches ? pipesOf(thing).flatMap((pipe) => pipe.points) : (thing.points ?? [placeOf(thing)]));
  if (!map.getBounds().contains(bounds)) map.fitBounds(bounds, { maxZoom: map.getZoom(), animate: false });
  byId("frame").scrollIntoView();
  byId("details").querySelector(".close").focus({ preventScroll: true });
}

on(["run", "year", "size"], () => [drawPipes, drawArrows, drawNodes, drawPumps].forEach((draw) => draw()));
on(["run", "year", "size", "chosen"], drawMark);
map.on("zoomend", () => [drawArrows, drawPumps, drawMark].forEach((draw) => draw()));
map.on("click", () => choose({ chosen: null }));
map.on("resize", () => choose({ size: (scale = symbolScale()) }));

// The layers that the reader can switch on.

// A canvas is quicker, but in print it hides what lies under it.
const MAX_SITES_AS_SVG = 5000;
const manySites = runs.some((run) => columnOf(run, "sites", "x").length > MAX_SITES_AS_SVG);
const siteRenderer = manySites ? L.canvas({ pane: "sites", tolerance: 2 }) : svgIn("sites");
const candidateRenderer = svgIn("candidates");

function sitesLayer(run) {
  const colour = (site) => (site.kind === "source" ? palette.source : palette.store);
  const spoke = (site) =>
    L.polyline([placeOf(site), placeOf(run.nodeById.get(site.node_id))], {
      renderer: siteRenderer,
      interactive: false,
      color: colour(site),
      weight: 0.6,
      opacity: 0.5,
    });
  const dot = (site) => {
    const style = { color: colour(site), weight: 1, radius: 2 * scale, fillOpacity: site.kind === "source" ? 1 : 0 };
    return withCard(L.circleMarker(placeOf(site), { renderer: siteRenderer, ...style }), () => siteCard(site));
  };
  const clustered = run.sites.filter((site) => run.nodeById.has(site.node_id));
  return L.layerGroup([...clustered.map(spoke), ...run.sites.map(dot)]);
}

const LAYERS = [
  { id: "sites", name: "Sites and their clusters", has: (run) => run.sites.length, make: sitesLayer },
  {
    id: "candidates",
    name: "Candidate routes",
    has: (run) => run.candidates.length,
    make: (run) =>
      L.polyline(run.candidates.map(lineOf), { renderer: candidateRenderer, interactive: false, ...CANDIDATE_STYLE }),
  },
  {
    id: "surface",
    name: "Cost surface",
    has: (run) => run.surface,
    make: ({ surface }) => L.imageOverlay(surface.url, surface.bounds, { pane: "surface", alt: "Cost surface" }),
  },
];

const layerBox = (layer) => byId(`layer-${layer.id}`);
const chooseLayers = () => choose({ layers: LAYERS.filter((layer) => layerBox(layer).checked) });
const layersShown = () => state.layers.filter((layer) => layer.has(state.run));
const extras = L.layerGroup().addTo(map);

for (const layer of LAYERS) {
  const box = html("input", { type: "checkbox", id: `layer-${layer.id}`, autocomplete: "off", onchange: chooseLayers });
  byId("layers").append(html("label", {}, box, layer.name));
}

on(["run", "layers", "size"], ({ run }) => {
  for (const layer of LAYERS) layerBox(layer).disabled = !layer.has(run);
  extras.clearLayers();
  for (const layer of layersShown()) extras.addLayer(layer.make(run));
});

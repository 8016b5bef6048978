// The legend, drawn with the map's own symbols.

const key = (symbol, text) => html("li", {}, html("span", { class: "sample" }, symbol), text);
const stroke = (colour, width) =>
  html("span", { class: "stroke", style: { background: colour, height: `${width}px` } });
const dashed = (colour, [on, off]) =>
  `repeating-linear-gradient(90deg, ${colour} 0 ${4 * on}px, transparent 0 ${4 * (on + off)}px)`;
const familyKey = ({ colour, dashes, label }) => key(stroke(dashes ? dashed(colour, dashes) : colour, 4), label);
const ramp = (colours) => stroke(`linear-gradient(90deg, ${colours})`, 12);
const keyGroup = (title, ...keys) => html("div", {}, html("h3", {}, title), html("ul", { class: "keys" }, keys));
const samples = (max) => (max > 0 ? [max, max / 5, max / 25].map(roundBelow) : []);

// The widest and the narrowest size that the run lays, and one between them.
function sampleSizes(run) {
  const sizes = [...new Set(run.builds.map((build) => jointInches([build])))].filter(Boolean).sort((a, b) => b - a);
  return [...new Set([sizes[0], sizes[Math.floor(sizes.length / 2)], sizes.at(-1)])].filter(Boolean);
}

const LAYER_KEYS = {
  sites: () =>
    keyGroup(
      "Sites",
      key(nodeSymbol("source", 7), "Emitter"),
      key(html("span", { class: "symbol source unused", style: { borderColor: palette.store } }), "Storage site"),
    ),
  candidates: () => keyGroup("Candidates", key(stroke(CANDIDATE_STYLE.color, 1), "Route on offer")),
  surface: ({ surface }) =>
    keyGroup(
      "Cost factor per km",
      key(ramp(surface.colours), `${short(surface.min_factor)} to ${short(surface.max_factor)}`),
      key(stroke(`${surface.barred}99`, 12), "Barred"),
    ),
};

on(["run", "layers", "size"], ({ run }) => {
  const offered = new Set(run.candidates.map(familyOf));
  const ink = palette.uses[0].colour;
  const pair = (mtpa) => ["source", "store"].map((shape) => nodeSymbol(shape, nodeSize(mtpa)));
  const widthKey = (mtpa) => key(stroke(ink, pipeWidth(mtpa)), `${short(mtpa)} Mt/y`);
  const sizeKey = (mtpa) => key(pair(mtpa), `${short(mtpa)} Mt/y`);
  const boreKey = (inches) => key(stroke(ink, boreWidth(inches)), `${inchMarked(inches)} (${fixed(25.4 * inches)} mm)`);
  const sizes = sampleSizes(run);
  const unsized = run.flows.some((flow) => !jointInches(run.buildsByPipe.get(flow.pipe_id) ?? []));
  fill(
    "legend",
    MAX_CAPACITY > 0 && [
      keyGroup(
        "Pipes",
        palette.uses.map((use) => key(stroke(use.colour, 4), use.label)),
        content.families.filter((family) => family.colour && offered.has(family)).map(familyKey),
        key(arrow(ink, 14, 90), "Direction of flow"),
      ),
      sizes.length > 0 && keyGroup("Diameter", sizes.map(boreKey)),
      (unsized || !sizes.length) &&
        keyGroup(sizes.length ? "Other links' capacity" : "Capacity", samples(MAX_CAPACITY).map(widthKey)),
    ],
    keyGroup(
      "Places",
      key(nodeSymbol("source", 12), "Source"),
      key(nodeSymbol("store", 12), "Store"),
      key(["source", "store"].map((shape) => nodeSymbol(shape, 6, false)), "Not in use"),
      run.pumps.length > 0 && key(fittingSymbol("pump", 14), "Pump station"),
    ),
    MAX_AT_NODE > 0 && keyGroup("Captured or stored", samples(MAX_AT_NODE).slice(0, 2).map(sizeKey)),
    layersShown().map((layer) => LAYER_KEYS[layer.id](run)),
  );
});

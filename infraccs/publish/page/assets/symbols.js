// How pipes and nodes look, for the map and its legend. Sizes hold across all years and scenarios.

const CANDIDATE_STYLE = { color: palette.candidate, weight: 0.8, opacity: 0.7 };

const columnOf = (run, name, column) => content.shared[run.tables[name][column]];
const maxOf = (name, column) => largest(runs.map((run) => largest(columnOf(run, name, column))));
const MAX_CAPACITY = maxOf("flows", "capacity_mtpa");
const MAX_INCHES = largest(runs.filter(isDesigned).flatMap((run) => [...run.buildsByPipe.values()].map(jointInches)));
const MAX_PUMP_MW = maxOf("pumps", "power_mw");
const MAX_AT_NODE = Math.max(maxOf("node_years", "captured_mtpa"), maxOf("node_years", "stored_mtpa"));

// Smaller on a small map and on a crowded one.
const crowding = Math.sqrt(150 / Math.max(150, largest(runs.map((run) => columnOf(run, "nodes", "x").length))));
const symbolScale = () => Math.max(0.45, Math.min(1, byId("map").clientWidth / 600) * crowding);
let scale = symbolScale();

const pipeWidth = (mtpa) => 1 + 9 * scale * Math.sqrt(mtpa / (MAX_CAPACITY || 1));
const boreWidth = (inches) => Math.max(1, ((1 + 9 * scale) * inches) / MAX_INCHES);
const pumpSize = (mw) => 8 + 11 * scale * Math.sqrt(mw / MAX_PUMP_MW);
const nodeSize = (mtpa) => Math.max(5, 28 * scale * Math.sqrt(mtpa / (MAX_AT_NODE || 1)));

function pipeStyle(pipe) {
  const family = familyOf(pipe);
  const weight = pipe.inches ? boreWidth(pipe.inches) : pipeWidth(pipe.capacity_mtpa);
  const use = palette.uses.find((use) => pipe.utilisation >= use.min_utilisation);
  const color = family.colour && !pipe.idle ? family.colour : use.colour;
  if (!family.dashes) return { color, weight };
  const dashArray = family.dashes.map((part) => part * Math.max(weight, 3)).join(" ");
  return { color, weight, dashArray, lineCap: "butt" };
}

const ARROWHEAD = "M0 -5L4.6 4.5L0 2.6L-4.6 4.5Z";
const FITTINGS = { pump: "M0 -6L6 4.5H-6Z", valve: "M-6 -4.5L6 4.5V-4.5L-6 4.5Z" };
const fittingShape = (name) => svg("path", { class: name, d: FITTINGS[name], fill: palette[name], stroke: "#fff" });
const fittingSymbol = (name, size) => svg("svg", { viewBox: "-7 -7 14 14", width: size, height: size }, fittingShape(name));

function nodeSymbol(shape, size, inUse = true) {
  const colour = shape === "source" ? palette.source : palette.store;
  const side = `${shape === "source" ? size : (size * Math.sqrt(Math.PI)) / 2}px`; // a square of the circle's area
  const paint = inUse ? { background: colour } : { borderColor: colour };
  const style = { width: side, height: side, ...paint };
  return html("span", { class: `symbol ${shape}${inUse ? "" : " unused"}`, style });
}

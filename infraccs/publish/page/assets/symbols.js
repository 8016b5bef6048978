// How pipes and nodes look, for the map and its legend. Sizes hold across all years and scenarios.

const CANDIDATE_STYLE = { color: palette.candidate, weight: 0.8, opacity: 0.7 };

const columnOf = (run, name, column) => content.shared[run.tables[name][column]];
const maxOf = (name, column) => largest(runs.map((run) => largest(columnOf(run, name, column))));
const MAX_CAPACITY = maxOf("flows", "capacity_mtpa");
const MAX_AT_NODE = Math.max(maxOf("node_years", "captured_mtpa"), maxOf("node_years", "stored_mtpa"));

// Smaller on a small map and on a crowded one.
const crowding = Math.sqrt(150 / Math.max(150, largest(runs.map((run) => columnOf(run, "nodes", "x").length))));
const symbolScale = () => Math.max(0.45, Math.min(1, byId("map").clientWidth / 600) * crowding);
let scale = symbolScale();

const pipeWidth = (mtpa) => 1 + 9 * scale * Math.sqrt(mtpa / (MAX_CAPACITY || 1));
const nodeSize = (mtpa) => Math.max(5, 28 * scale * Math.sqrt(mtpa / (MAX_AT_NODE || 1)));

function pipeStyle(pipe) {
  const family = familyOf(pipe);
  const weight = pipeWidth(pipe.capacity_mtpa);
  const use = palette.uses.find((use) => pipe.utilisation >= use.min_utilisation);
  const color = family.colour && !pipe.idle ? family.colour : use.colour;
  if (!family.dashes) return { color, weight };
  const dashArray = family.dashes.map((part) => part * Math.max(weight, 3)).join(" ");
  return { color, weight, dashArray, lineCap: "butt" };
}

function nodeSymbol(shape, size, inUse = true) {
  const colour = shape === "source" ? palette.source : palette.store;
  const side = `${shape === "source" ? size : (size * Math.sqrt(Math.PI)) / 2}px`; // a square of the circle's area
  const paint = inUse ? { background: colour } : { borderColor: colour };
  const style = { width: side, height: side, ...paint };
  return html("span", { class: `symbol ${shape}${inUse ? "" : " unused"}`, style });
}

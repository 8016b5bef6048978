// Unpacks what content.py wrote. Each run gets its tables as lists of rows, when they are first used.

const content = JSON.parse(byId("content").textContent);
const { palette } = content;
const NO_FLOW_MTPA = 1e-9;

const sum = (rows, key) => rows.reduce((total, row) => total + row[key], 0);
const largest = (values) => values.reduce((max, value) => Math.max(max, value ?? 0), 0);
const indexed = (rows, key) => new Map(rows.map((row) => [row[key], row]));
const countryName = (code) => content.country_names[code] ?? code;

const MODES = indexed(content.modes, "name");
const FAMILIES = indexed(content.families, "name");
const modeOf = (route) => MODES.get(route.mode);
const familyOf = (route) => FAMILIES.get(modeOf(route).family);
const modeName = (route) => modeOf(route).label + (route.name ? `: ${route.name}` : "");

function grouped(rows, key) {
  const groups = new Map();
  for (const row of rows) (groups.get(row[key]) ?? groups.set(row[key], []).get(row[key])).push(row);
  return groups;
}

// Points as Leaflet wants them, north before east.
function unpacked(moves) {
  const points = [];
  for (let i = 0, x = 0, y = 0; i < moves.length; i += 2) points.push([(y += moves[i + 1]), (x += moves[i])]);
  return points;
}

const lineOf = (candidate) => unpacked(content.shared[candidate.line]);
const placeOf = (row) => [row.y, row.x];

function rowsOf(columns) {
  const entries = Object.entries(columns).map(([name, place]) => [name, content.shared[place]]);
  return entries[0][1].map((_, row) => Object.fromEntries(entries.map(([name, values]) => [name, values[row]])));
}

function lazily(object, name, make) {
  let value;
  Object.defineProperty(object, name, { get: () => (value ??= make()) });
}

const runs = content.runs.map((stored) => {
  const run = { ...stored, surface: content.shared[stored.surface] };
  for (const [name, columns] of Object.entries(stored.tables)) lazily(run, name, () => rowsOf(columns));
  lazily(run, "nodeById", () => indexed(run.nodes, "node_id"));
  lazily(run, "candidateById", () => indexed(run.candidates, "pipe_id"));
  lazily(run, "buildsByPipe", () => grouped(run.builds, "pipe_id"));
  lazily(run, "sitesByNode", () => grouped(run.sites, "node_id"));
  lazily(run, "settingByKey", () => new Map(run.settings.map(({ key, value }) => [key, value])));
  return run;
});

const sweep =
  content.sweep && Object.fromEntries(Object.entries(content.sweep).map(([name, columns]) => [name, rowsOf(columns)]));

const inYear = (rows, year) => rows.filter((row) => row.year === year);
const nodeName = (node) => node.name ?? `${kindName(node.kind)} ${node.node_id}`;

const NEW_PIPE_ITEMS = content.modes.filter((mode) => mode.is_new_pipe).map((mode) => FAMILIES.get(mode.family).cost_item);

// Whether the run prices more than laying pipes.
const isChain = (run) => run.costs.some((cost) => !NEW_PIPE_ITEMS.includes(cost.item) || cost.running_cost > 0);

// The routes that are in use by this year, each turned the way of its flow.
function pipesIn(run, year) {
  return inYear(run.flows, year).map((flow) => {
    const candidate = run.candidateById.get(flow.pipe_id);
    const turned = (list) => (flow.flow_mtpa < 0 ? list.reverse() : list);
    const ends = turned([candidate.from_node, candidate.to_node]).map((id) => nodeName(run.nodeById.get(id)));
    const builds = (run.buildsByPipe.get(flow.pipe_id) ?? []).filter((build) => build.year <= year);
    const carried = Math.abs(flow.flow_mtpa);
    const idle = carried <= NO_FLOW_MTPA;
    const utilisation = idle ? 0 : carried / flow.capacity_mtpa;
    return {
      ...candidate,
      key: `pipe ${flow.pipe_id}`,
      title: ends.join(idle ? " – " : " → "),
      points: turned(lineOf(candidate)),
      capacity_mtpa: flow.capacity_mtpa,
      carried_mtpa: carried,
      running_cost: flow.running_cost,
      utilisation,
      spare: modeOf(candidate).is_voyage ? null : Math.max(0, 1 - utilisation),
      investment: sum(builds, "investment"),
      idle,
      builds,
    };
  });
}

// Every node with its amounts in this year, the largest first.
function nodesIn(run, year) {
  const [amounts, fillings] = [run.node_years, run.sink_years].map((rows) => indexed(inYear(rows, year), "node_id"));
  const none = { captured_mtpa: 0, stored_mtpa: 0, unstored_mtpa: 0 };
  return run.nodes
    .map((node) => ({ ...node, ...none, ...amounts.get(node.node_id), filling: fillings.get(node.node_id) }))
    .map((node) => ({
      ...node,
      key: `node ${node.node_id}`,
      title: nodeName(node),
      mtpa: Math.max(node.captured_mtpa, node.stored_mtpa),
    }))
    .sort((a, b) => b.mtpa - a.mtpa);
}

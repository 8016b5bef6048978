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
  lazily(run, "buildsByLine", () => grouped(run.line_builds, "line_id"));
  lazily(run, "profilesByPipe", () => grouped(run.profiles, "pipe_id"));
  lazily(run, "sitesByNode", () => grouped(run.sites, "node_id"));
  lazily(run, "settingByKey", () => new Map(run.settings.map(({ key, value }) => [key, value])));
  return run;
});

const sweep =
  content.sweep && Object.fromEntries(Object.entries(content.sweep).map(([name, columns]) => [name, rowsOf(columns)]));

const inYear = (rows, year) => rows.filter((row) => row.year === year);
const nodeName = (node) => node.name ?? `${kindName(node.kind)} ${node.node_id}`;

const NEW_PIPE_ITEMS = content.modes.filter((mode) => mode.is_new_pipe).map((mode) => FAMILIES.get(mode.family).cost_item);

const isDesigned = (run) => run.designed_cost != null;

// Whether the run prices more than laying pipes. Designed pipes have their running costs in a section of their own.
const isChain = (run) =>
  run.costs.some((cost) => !NEW_PIPE_ITEMS.includes(cost.item) || (cost.running_cost > 0 && !isDesigned(run)));

// Parallel pipes count as one of their joint cross-section. It is 0 for what is not designed.
const jointInches = (builds) =>
  Math.hypot(...builds.filter((build) => build.wall_mm != null).map((build) => build.commercial_diameter_in));

// The routes that are in use by this year, each turned the way of its flow.
function pipesIn(run, year) {
  const pressures = indexed(inYear(run.pipe_pressures, year), "pipe_id");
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
      inches: jointInches(builds),
      pressures: pressures.get(flow.pipe_id),
      idle,
      builds,
    };
  });
}

// The named pipelines that are laid by this year.
function linesIn(run, year) {
  return run.lines
    .filter((line) => line.year <= year)
    .map((line) => {
      const stretches = run.buildsByLine.get(line.line_id);
      const builds = stretches.map(({ pipe_id, number }) => run.buildsByPipe.get(pipe_id).find((b) => b.number === number));
      return { ...line, key: `line ${line.line_id}`, title: line.name.replace(/^junction near /, "Junction near "), stretches, builds };
    });
}

// The pump stations that run in this year, the largest first, each named after the nearer end of its route.
function pumpsIn(run, year) {
  return inYear(run.pumps, year).map((pump) => {
    const route = run.candidateById.get(pump.pipe_id);
    const ends = [route.from_node, route.to_node].map((id) => nodeName(run.nodeById.get(id)));
    const [near, far] = pump.km > route.length_km / 2 ? ends.reverse() : ends;
    const km = Math.min(pump.km, route.length_km - pump.km);
    const title = km < 0.5 ? `At ${near}, on the side of ${far}` : `${fixed(km)} km from ${near}, towards ${far}`;
    return { ...pump, key: `pump ${pump.pipe_id} ${pump.km}`, title };
  });
}

// Every node with its amounts in this year, the largest first.
function nodesIn(run, year) {
  const [amounts, fillings] = [run.node_years, run.sink_years].map((rows) => indexed(inYear(rows, year), "node_id"));
  const pressures = indexed(inYear(run.pressures, year), "node_id");
  const none = { captured_mtpa: 0, stored_mtpa: 0, unstored_mtpa: 0 };
  return run.nodes
    .map((node) => ({ ...node, ...none, ...amounts.get(node.node_id), filling: fillings.get(node.node_id) }))
    .map((node) => ({
      ...node,
      key: `node ${node.node_id}`,
      title: nodeName(node),
      pressure_bar: pressures.get(node.node_id)?.pressure_bar,
      mtpa: Math.max(node.captured_mtpa, node.stored_mtpa),
    }))
    .sort((a, b) => b.mtpa - a.mtpa);
}

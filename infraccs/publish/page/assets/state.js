// What the reader has chosen. A section subscribes to the choices that it depends on.

const state = { run: null, year: null, chosen: null, layers: [], pipes: [], nodes: [], lines: [], pumps: [] };
const subscriptions = [];

function on(keys, draw) {
  subscriptions.push({ keys, draw });
}

function choose(changes) {
  Object.assign(state, changes);
  if ("run" in changes || "year" in changes) {
    const years = state.run.years.map((row) => row.year);
    const distance = (year) => Math.abs(year - state.year);
    state.year = years.reduce((nearest, year) => (distance(year) < distance(nearest) ? year : nearest));
    state.pipes = pipesIn(state.run, state.year);
    state.nodes = nodesIn(state.run, state.year);
    state.lines = linesIn(state.run, state.year);
    state.pumps = pumpsIn(state.run, state.year);
  }
  for (const { keys, draw } of subscriptions) if (keys.some((key) => key in changes)) draw(state);
}

const chosenThing = () =>
  [...state.pipes, ...state.nodes, ...state.lines, ...state.pumps].find((thing) => thing.key === state.chosen);

// A route with parallel pipes is part of several lines.
const linesThrough = ({ pipe_id }) => state.lines.filter((line) => line.stretches.some((one) => one.pipe_id === pipe_id));
const pipesOf = (line) => state.pipes.filter(({ pipe_id }) => line.stretches.some((one) => one.pipe_id === pipe_id));

// The line that is chosen, or the first through the chosen route or pump station.
function chosenLine() {
  const thing = chosenThing();
  return thing?.stretches ? thing : thing && linesThrough(thing)[0];
}

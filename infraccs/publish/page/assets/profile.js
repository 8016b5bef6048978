// The pressure and the height of the ground along the chosen line.

const PROFILE = { left: 44, right: 10, top: 22, pressure: 108, between: 28, ground: 46, bottom: 36 };
const CLOSE_MARGIN = 20; // beside the heading, as in profile.css
const SAME_KM = 0.011; // a profile's distances are rounded

// The line's stretches end to end, with this year's points, pumps and valves at their distances from its start.
function stretchesAlong(line, { run, year }) {
  let km = 0;
  return line.stretches.map(({ pipe_id, number, backwards }) => {
    const start = km;
    const end = (km += run.candidateById.get(pipe_id).length_km);
    const along = (routeKm) => (backwards ? end - routeKm : start + routeKm);
    const pointsOf = (row) => {
      const [kms, heights, bars] = [row.km, row.height_m, row.pressure_bar].map((place) => content.shared[place]);
      return kms.map((routeKm, i) => ({ km: along(routeKm), height: heights[i], bar: bars[i] }));
    };
    const profiles = run.profilesByPipe.get(pipe_id) ?? [];
    const points = inYear(profiles, year).flatMap(pointsOf);
    const placed = (rows) =>
      inYear(rows, year)
        .filter((row) => row.pipe_id === pipe_id)
        .map((row) => {
          const bars = points.filter((point) => Math.abs(point.km - along(row.km)) < SAME_KM).map((point) => point.bar);
          return { ...row, km: along(row.km), bar: largest(bars) };
        });
    return {
      start,
      end,
      points,
      ground: profiles.slice(0, 1).flatMap(pointsOf), // also for a year without flow
      rating: run.buildsByPipe.get(pipe_id).find((build) => build.number === number).rating_bar,
      pumps: placed(run.pumps),
      valves: placed(run.valves),
    };
  });
}

const pressureLimit = (run, name) => Number(run.settingByKey.get(`hydraulics.${name}`));
const pumpText = (pump) => `Pump station: ${amount(pump.power_mw)} MW, raises the pressure by ${amount(pump.lift_bar)} bar`;
const valveText = (valve) => `Valve: lowers the pressure by ${amount(valve.drop_bar)} bar`;

function profileChart(line, stretches, width) {
  const { left, right, top, pressure, between, ground, bottom } = PROFILE;
  const all = (name) => stretches.flatMap((stretch) => stretch[name]);
  const length = stretches.at(-1).end || 1;
  const minBar = pressureLimit(state.run, "min_bar");
  const landBar = pressureLimit(state.run, "max_bar");
  const maxBar = Math.max(largest(all("rating")), landBar);
  const heights = all("ground").map((point) => point.height);
  const lowest = Math.min(0, ...heights);
  const highest = Math.max(0, lowest + 20, ...heights);
  const groundTop = top + pressure + between;
  const floor = groundTop + ground;
  const x = (km) => left + ((width - left - right) * km) / length;
  const yBar = (bar) => top + pressure * (0.08 + (0.84 * (maxBar - bar)) / (maxBar - minBar));
  const yHeight = (metres) => groundTop + ((ground - 4) * (highest - metres)) / (highest - lowest);

  const text = (tx, ty, anchor, words) => svg("text", { x: tx, y: ty, "text-anchor": anchor }, words);
  const level = (name, y, from = 0, to = length) => svg("line", { class: name, x1: x(from), x2: x(to), y1: y, y2: y });
  const tick = (y, value) => [level("grid", y), text(left - 8, y + 4, "end", fixed(value))];
  const pairs = (points, y) => points.map((point) => `${x(point.km)},${y(point)}`).join(" ");
  const earth = ({ ground: points }) => {
    const outline = pairs(points, (point) => yHeight(point.height));
    const corners = `${x(points.at(-1).km)},${floor} ${x(points[0].km)},${floor}`;
    return [svg("polygon", { class: "earth", points: `${outline} ${corners}` }), svg("polyline", { class: "ground", points: outline })];
  };
  const flow = ({ points }) => {
    const curve = svg("polyline", { class: "pressure", points: pairs(points, (point) => yBar(point.bar)) });
    const spot = arrowOn(points.map((point) => [-yBar(point.bar), x(point.km)]), 24);
    if (!spot) return curve;
    const transform = `translate(${spot.place[1]} ${-spot.place[0]}) rotate(${spot.heading})`;
    const isUpright = Math.abs(Math.sin((spot.heading * Math.PI) / 180)) < 0.1; // at a pump or a valve
    return [curve, !isUpright && svg("path", { class: "head", d: ARROWHEAD, transform })];
  };
  const fitting = (name, describe) => (row) =>
    filled(fittingShape(name), { transform: `translate(${x(row.km)} ${yBar(row.bar)})` }, [svg("title", {}, describe(row))]);
  const joint = ({ start }) => svg("line", { class: "grid", x1: x(start), x2: x(start), y1: top, y2: floor });
  const kmTicks = ticksAround(0, length, Math.max(2, width / 220)).filter((km) => km <= length);

  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${floor + bottom}`, role: "img", "aria-label": `Pressure and height along ${line.title}` },
    text(0, top - 8, "start", "Pressure, bar"),
    text(0, groundTop - 10, "start", "Height, m"),
    ticksAround(minBar, maxBar, 2.5).filter((bar) => bar >= minBar && bar <= maxBar).map((bar) => tick(yBar(bar), bar)),
    [lowest, highest].map((metres) => tick(yHeight(metres), metres)),
    stretches.slice(1).map(joint),
    stretches.filter((stretch) => stretch.ground.length).map(earth),
    lowest < 0 && level("sea-level", yHeight(0)),
    level("limit least", yBar(minBar)),
    maxBar > landBar && level("limit on-land", yBar(landBar)),
    stretches.map(({ rating, start, end }) => rating != null && level("limit rating", yBar(rating), start, end)),
    stretches.filter((stretch) => stretch.points.length).map(flow),
    all("pumps").map(fitting("pump", pumpText)),
    all("valves").map(fitting("valve", valveText)),
    level("axis", floor),
    kmTicks.map((km) => text(x(km), floor + 14, x(km) > width - 24 ? "end" : "middle", km ? `${short(km)} km` : "0")),
    [line.from_node, line.to_node].map((id, isEnd) => {
      const name = nodeName(state.run.nodeById.get(id));
      const room = Math.floor((width - left) / 14);
      const shown = name.length > room ? `${name.slice(0, room - 1)}…` : name;
      return filled(text(x(isEnd * length), floor + 30, isEnd ? "end" : "start", shown), { class: "end" }, []);
    }),
  );
}

function profileKeys(stretches) {
  const has = (name) => stretches.some((stretch) => stretch[name].length);
  const sample = (name) => svg("svg", { width: 22, height: 8 }, svg("line", { class: name, x2: 22, y1: 4, y2: 4 }));
  const ratings = [...new Set(stretches.map((stretch) => stretch.rating))].filter(Boolean).sort((a, b) => a - b);
  const landBar = pressureLimit(state.run, "max_bar");
  const rated = ratings.length > 1 ? `${fixed(ratings[0])} to ${fixed(ratings.at(-1))}` : fixed(ratings[0]);
  return html(
    "ul",
    { class: "keys" },
    key(sample("pressure"), "At peak flow"),
    key(sample("limit least"), `Least, ${short(pressureLimit(state.run, "min_bar"))} bar`),
    ratings.at(-1) > landBar && key(sample("limit on-land"), `Greatest on land, ${short(landBar)} bar`),
    key(sample("limit rating"), `Pipe's rating, ${rated} bar`),
    has("pumps") && key(fittingSymbol("pump", 13), "Pump station"),
    has("valves") && key(fittingSymbol("valve", 13), "Valve"),
  );
}

on(["run", "year", "chosen", "size"], ({ run, year }) => {
  const line = isDesigned(run) && chosenLine();
  byId("profile").hidden = !line;
  fill("profile");
  if (!line) return;
  const stretches = stretchesAlong(line, state);
  const bars = stretches.flatMap((stretch) => stretch.points.map((point) => point.bar));
  const range = bars.length ? `${fixed(Math.min(...bars))} to ${fixed(Math.max(...bars))} bar` : "no flow";
  const facts = [sizeOf(line), `${amount(line.length_km)} km`, `${range} in ${year}`].filter(Boolean).join(", ");
  const heading = html("header", {}, html("h3", {}, line.title, " ", html("small", {}, facts)), profileKeys(stretches));
  fill("profile", heading, closeButton("Close the profile"));
  byId("profile").append(profileChart(line, stretches, heading.clientWidth + CLOSE_MARGIN));
});

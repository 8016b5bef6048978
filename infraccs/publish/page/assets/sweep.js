// A sweep's spread of cost and length, and what each assumption does to the cost.

const SCATTER = { width: 440, height: 270, left: 58, right: 20, top: 24, bottom: 38 };
const IN_DOUBT = "within the solver's gap";

const fromTo = (min, max, write) => [...new Set([min, max].map((value) => write(value)))].join(" to ");

function scatter(points, spread, describe) {
  const { width, height, left, right, top, bottom } = SCATTER;
  const lowest = points.reduce((min, point) => Math.min(min, point.bound ?? min), spread.least_cost);
  const across = ticksAround(spread.least_km, spread.greatest_km);
  const up = ticksAround(spread.least_cost < 0 ? lowest : Math.max(0, lowest), spread.greatest_cost);
  const share = (value, ticks) => Math.max(0, value - ticks[0]) / (ticks.at(-1) - ticks[0]);
  const x = (km) => left + (width - left - right) * share(km, across);
  const y = (cost) => height - bottom - (height - top - bottom) * share(cost, up);
  const label = (tick) => tick.toLocaleString("en-GB", { maximumFractionDigits: 2 });
  const mark = ({ point, pipeline_km: km, objective, bound, within_gap }) => [
    svg("line", { class: "whisker", x1: x(km), x2: x(km), y1: y(objective), y2: y(bound ?? up[0]) }),
    svg(
      "circle",
      { class: within_gap ? "cheapest" : "dearer", cx: x(km), cy: y(objective), r: points.length > 100 ? 2.5 : 4 },
      svg("title", {}, `${describe(point)}: ${amount(objective)} million, ${fixed(km)} km`),
    ),
  ];
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Cost against length; the figures follow" },
    up.map((tick) => [
      svg("line", { class: "grid", x1: left - 7, x2: width - right + 7, y1: y(tick), y2: y(tick) }),
      svg("text", { x: left - 11, y: y(tick) + 4, "text-anchor": "end" }, label(tick)),
    ]),
    across.map((tick) => svg("text", { x: x(tick), y: height - bottom + 17, "text-anchor": "middle" }, label(tick))),
    svg("text", { x: 0, y: 11 }, `million ${spread.currency}, discounted`),
    svg("text", { x: width - right + 7, y: height - 3, "text-anchor": "end" }, "km of pipe"),
    points.map(mark),
  );
}

function effectBar(effect, effects) {
  const min = Math.min(...effects.map((one) => one.least_cost));
  const span = largest(effects.map((one) => one.greatest_cost - min)) || 1;
  const [marginLeft, width] = [effect.least_cost - min, effect.cost_effect].map((cost) => `${(100 * cost) / span}%`);
  const size = `${amount(effect.cost_effect)} million, ${fixed(effect.km_effect)} km`;
  const ends = [`${amount(effect.least_cost)} at ${effect.cheapest_at}`, `${amount(effect.greatest_cost)} at ${effect.dearest_at}`];
  return html(
    "li",
    effect.within_gap ? { class: "doubt" } : {},
    html("p", {}, html("strong", {}, effect.key), html("span", {}, effect.within_gap ? `${size}: ${IN_DOUBT}` : size)),
    html("div", { class: "track" }, html("div", { class: "bar", style: { marginLeft, width } })),
    html("small", {}, ends.join("; ")),
  );
}

function drawSpread(spread) {
  const waiting = spread.points - spread.solved - spread.failed;
  fill(
    "sweep-summary",
    `Sweep ${spread.sweep_id} of the scenario ${spread.scenario}: ${fixed(spread.solved)} of `,
    `${counted(spread.points, "point")} solved`,
    spread.failed > 0 && `, ${fixed(spread.failed)} failed`,
    waiting > 0 && `, ${fixed(waiting)} yet to run`,
    spread.greatest_gap >= 1 ? ". Some gaps are as large as the cost." : `. The largest gap is ${gapShare(spread.greatest_gap)}.`,
    spread.within_gap && spread.solved > 1 && ` The whole spread of cost is ${IN_DOUBT}.`,
    spread.stale > 0 && html("strong", {}, ` Out of date: ${counted(spread.stale, "run")}. Run the sweep again.`),
    " This section covers all years, and does not follow the scenario switch.",
  );
  const always = sweep.corridors.filter((corridor) => corridor.no_regret);
  const cost = fromTo(spread.least_cost, spread.greatest_cost, amount);
  const km = fromTo(spread.least_km, spread.greatest_km, fixed);
  const figures = [
    ["Discounted cost", cost, `million ${spread.currency}; median ${amount(spread.median_cost)}`],
    ["Pipe laid", km, `km; median ${fixed(spread.median_km)}`],
    ["Built in every run", fixed(sum(always, "length_km")), `km; ${fixed(always.length)} of ${counted(sweep.corridors.length, "corridor")}`],
  ];
  fill("spread", terms(figures.map(([name, value, unit]) => [name, [value, " ", html("small", {}, unit)]])));
}

function drawPoints(spread) {
  const values = grouped(sweep.values, "point");
  const describe = (point) => values.get(point).map(({ key, value }) => `${key} = ${value}`).join(", ");
  const dot = (kind) => svg("svg", { width: 10, height: 10 }, svg("circle", { class: kind, cx: 5, cy: 5, r: 4 }));
  const line = svg("svg", { width: 10, height: 14 }, svg("path", { class: "whisker", d: "M5 0V14" }));
  const keys = [key(dot("cheapest"), `Cheapest, or ${IN_DOUBT} of it`), key(line, "Down to the proven bound")];
  const solved = sweep.points.filter((point) => point.run_id != null);
  fill("scatter", scatter(solved, spread, describe), html("ul", { class: "keys" }, keys));

  const verdict = (point) => (point.objective === spread.least_cost ? "Cheapest" : point.within_gap ? `Dearer, but ${IN_DOUBT}` : "");
  const columns = [
    ...values.get(sweep.points[0].point).map(({ key }, i) => ({ title: key, cell: (row) => values.get(row.point)[i].value })),
    amountColumn("Discounted cost", `million ${spread.currency}`, "objective"),
    { title: "Gap", unit: "", cell: (point) => gapShare(point.gap) },
    { title: "Gap in money", unit: "million", cell: (point) => fixed(point.objective == null ? null : point.objective - point.bound, 1) },
    amountColumn("Pipe", "km", "pipeline_km"),
    { title: "Run", unit: "", cell: (point) => point.run_id ?? MISSING },
    { title: "Note", cell: (point) => point.failure ?? (point.run_id == null ? "Yet to run" : verdict(point)) },
  ];
  fill("points", table(columns, sweep.points));
}

if (sweep) {
  byId("sweep").hidden = false;
  drawSpread(sweep.spread[0]);
  drawPoints(sweep.spread[0]);
  fill("effects", sweep.effects.map((effect) => effectBar(effect, sweep.effects)));
}

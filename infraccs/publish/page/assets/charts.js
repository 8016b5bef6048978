// Figures by year, with a line for each scenario.

const INVESTED = runs.some(isChain) ? "Invested in transport" : "Invested to date";
const MEASURES = [
  { key: "pipeline_km", title: "Pipe laid", unit: () => "km", write: fixed },
  { key: "cumulative_investment", title: INVESTED, unit: (run) => `million ${run.currency}`, write: amount },
  { key: "full_cost_per_tonne", title: "Cost per tonne", unit: (run) => `${run.currency}/t`, write: (v) => fixed(v, 2) },
  { key: "cross_border_countries", title: "Countries linked", unit: () => "", write: fixed, whole: true },
];
// Each colour has dashes of its own. If they do not suffice, only the chosen scenario has one.
const DASHES = ["none", "6 3", "2 3", "9 3 2 3", "12 4", "4 5", "9 3 2 3 2 3"];
const SERIES = palette.series.map((colour, i) => [colour, DASHES[i % DASHES.length]]);
const CHART = { width: 290, height: 200, left: 54, right: 16, top: 10, bottom: 24 };

function seriesStyle(run) {
  const chosen = run === state.run;
  const amongMany = chosen ? SERIES[0] : ["#c3c8ce", "none"];
  const [colour, dashes] = runs.length > SERIES.length ? amongMany : SERIES[runs.indexOf(run)];
  return { stroke: colour, "stroke-dasharray": dashes, "stroke-width": chosen ? 2.6 : 1.5, fill: "none" };
}

function axisTicks(max, whole) {
  const step = Math.max(roundBelow((max || 1) / 2), whole ? 1 : 0);
  return Array.from({ length: Math.ceil((max || 1) / step) + 1 }, (_, i) => i * step);
}

function ticksAround(min, max, count = 3) {
  const step = roundBelow(Math.max(max - min, Math.abs(max) / 20, 0.1) / count);
  const first = Math.floor(min / step);
  return Array.from({ length: Math.max(2, Math.ceil(max / step) - first + 1) }, (_, i) => (first + i) * step);
}

function lineChart(measure) {
  const { width, height, left, right, top, bottom } = CHART;
  const unit = measure.unit(state.run);
  const others = runs.filter((run) => run !== state.run && measure.unit(run) === unit); // one currency to an axis
  const shown = [...others, state.run];
  const rows = shown.flatMap((run) => run.years);
  const years = [...new Set(rows.map((row) => row.year))].sort((a, b) => a - b);
  const ticks = axisTicks(largest(rows.map((row) => row[measure.key])), measure.whole);
  const span = years.at(-1) - years[0];
  const x = (year) => left + (width - left - right) * (span ? (year - years[0]) / span : 0.5);
  const y = (value) => height - bottom - ((height - top - bottom) * value) / ticks.at(-1);

  const ifRoom = (kept, year) => (x(kept.at(-1)) - x(year) < 38 ? kept : [...kept, year]);
  const named = years.reduceRight(ifRoom, [years.at(-1)]);
  const series = (run) => {
    const style = seriesStyle(run);
    const known = run.years.filter((row) => row[measure.key] != null);
    const dot = (row) =>
      svg(
        "circle",
        { cx: x(row.year), cy: y(row[measure.key]), r: style["stroke-width"] + 1, fill: style.stroke },
        svg("title", {}, `${run.label}, ${row.year}: ${measure.write(row[measure.key])} ${unit}`),
      );
    const points = known.map((row) => `${x(row.year)},${y(row[measure.key])}`).join(" ");
    return [svg("polyline", { points, ...style }), known.map(dot)];
  };
  return html(
    "figure",
    {},
    html("h3", {}, measure.title, " ", html("small", {}, unit)),
    svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${measure.title} by year; the figures follow` },
      svg("rect", { class: "now", x: x(state.year) - 7, y: top, width: 14, height: height - top - bottom }),
      ticks.map((tick) => [
        svg("line", { class: tick ? "grid" : "axis", x1: left - 7, x2: width - right + 7, y1: y(tick), y2: y(tick) }),
        svg("text", { x: left - 11, y: y(tick) + 4, "text-anchor": "end" }, short(tick)),
      ]),
      named.map((year) => svg("text", { x: x(year), y: height - 6, "text-anchor": "middle" }, year)),
      shown.map(series),
    ),
  );
}

on(["run", "year"], () => fill("charts", MEASURES.map(lineChart)));

on(["run"], ({ run }) => {
  const sample = (one) => svg("svg", { width: 34, height: 8 }, svg("path", { d: "M0 4H34", ...seriesStyle(one) }));
  const named = runs.length > SERIES.length ? [run] : runs;
  fill("series", runs.length > 1 && named.map((one) => key(sample(one), one.label)));
  const column = ({ key, title, unit, write }) => ({ title, unit: unit(run), cell: (row) => write(row[key]) });
  const captured = { title: "Captured", unit: "Mt/y", cell: (row) => amount(row.captured_mtpa) };
  fill("years", table([{ title: "Year", cell: (row) => row.year }, captured, ...MEASURES.map(column)], run.years));
});

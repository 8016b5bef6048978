// The solver's proof, and the settings behind the plans.

const ENDINGS = { optimal: "Reached the asked gap", time_limit: "Time ran out", interrupted: "Interrupted" };
const COST_EQUATIONS = { knoope: "Knoope", parker: "Parker", mccoy: "McCoy and Rubin", rui: "Rui", brown: "Brown" };
const MAIN_SETTINGS = [
  ["finance.discount_rate", "Discount rate", (value) => `${short(100 * value)}% a year`],
  ["finance.reference_year", "Discounted to", (value) => value],
  ["finance.annuity_years", "Paid off over", (value) => counted(Number(value), "year")],
  ["pipelines.fixed_cost_per_km", "A km of pipe", (value, unit) => `${Number(value)} million ${unit}`],
  ["pipelines.capacity_cost_per_km", "Plus, per km and Mt/y", (value, unit) => `${Number(value)} million ${unit}`],
  ["hydraulics.cost_equation", "Costs of pipes by", (value) => COST_EQUATIONS[value] ?? value],
  ["hydraulics.steel", "Steel", (value) => value],
  ["hydraulics.min_bar", "Least pressure", (value) => `${Number(value)} bar`],
  ["hydraulics.max_bar", "Greatest on land", (value) => `${Number(value)} bar`],
  ["hydraulics.max_sea_bar", "Greatest at sea", (value) => `${Number(value)} bar`],
  ["hydraulics.max_velocity_m_s", "Greatest speed", (value) => `${Number(value)} m/s`],
  ["hydraulics.temperature_c", "CO₂ on land", (value) => `${Number(value)} °C`],
  ["hydraulics.sea_temperature_c", "CO₂ at sea", (value) => `${Number(value)} °C`],
  ["hydraulics.capacity_factor", "Mean flow", (value) => `${short(100 * value)}% of the peak`],
  ["hydraulics.electricity_per_mwh", "Electricity", (value, unit) => `${Number(value)} ${unit}/MWh`],
  ["terrain.offshore_factor", "Cost at sea", (value) => `× ${Number(value)}`],
  ["terrain.mountain_factor", "Cost in mountains", (value) => `× ${Number(value)}`],
];

const money = (run, millions) => `${fixed(millions, 1)} ${run.currency}${run.per_year ? " a year" : ""}`;
const transportColumn = { title: "Gap", unit: "of transport", cell: (run) => percent(run.transport_gap, 1) };
const paysMoreThanTransport = (run) => Math.abs(run.objective - run.transport_cost) > 1e-4 * run.transport_cost;
const designedColumn = {
  title: "As designed",
  unit: "million",
  cell(run) {
    if (!isDesigned(run)) return MISSING;
    const share = run.objective ? ` (${signedPercent((run.designed_cost - run.objective) / Math.abs(run.objective))})` : "";
    return money(run, run.designed_cost) + share;
  },
};

fill(
  "solver",
  table(
    [
      { title: "Scenario", cell: (run) => run.label },
      { title: "Ending", cell: (run) => ENDINGS[run.status] ?? run.status },
      { title: runs.some((run) => run.per_year) ? "Cost" : "Discounted cost", unit: "million", cell: (run) => money(run, run.objective) },
      ...(runs.some(isDesigned) ? [designedColumn] : []),
      { title: "Proven bound", unit: "million", cell: (run) => money(run, run.bound) },
      { title: "Gap", unit: "", cell: (run) => gapShare(run.gap) },
      { title: "Gap in money", unit: "million", cell: (run) => money(run, run.absolute_gap) },
      ...(runs.some(paysMoreThanTransport) ? [transportColumn] : []),
      { title: "Solved in", unit: "s", cell: (run) => fixed(run.solve_seconds, 1) },
      { title: "Run", unit: "", cell: (run) => `${run.run_id}, on ${run.started_at}` },
    ],
    runs,
  ),
);

const settingKeys = [...new Set(runs.flatMap((run) => [...run.settingByKey.keys()]))].sort();
const differing = settingKeys.filter((key) => new Set(runs.map((run) => run.settingByKey.get(key))).size > 1);
const settingColumn = (run) => ({ title: run.label, cell: (key) => run.settingByKey.get(key) ?? MISSING });
byId("differences").hidden = !differing.length;
const keyColumn = (title) => ({ title, cell: (key) => key });
fill("differences", table([keyColumn("Where the scenarios differ"), ...runs.map(settingColumn)], differing));

on(["run"], ({ run }) => {
  const hasCurve = [...run.settingByKey.keys()].some((key) => key.startsWith("pipelines.cost_curve"));
  const isIdle = (key) => (key.endsWith("cost_per_km") ? hasCurve || isDesigned(run) : key.startsWith("hydraulics.") && !isDesigned(run));
  const main = MAIN_SETTINGS.filter(([key]) => run.settingByKey.has(key) && !isIdle(key));
  fill("assumptions", terms(main.map(([key, name, write]) => [name, write(run.settingByKey.get(key), run.currency)])));
  fill("settings", table([keyColumn("Key"), settingColumn(run)], [...run.settingByKey.keys()]));
  fill("software", run.software.map(({ name, version }) => `${name} ${version}`).join(" · "));
});

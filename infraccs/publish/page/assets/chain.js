// The cost of the whole chain, for a run that prices more than laying pipes.

const PARTS = [
  { key: "capture_cost_per_tonne", title: "Capture", colour: palette.source },
  { key: "transport_cost_per_tonne", title: "Transport", colour: palette.uses[1].colour },
  { key: "storage_cost_per_tonne", title: "Storage", colour: palette.store },
];

function costBar(row, max) {
  const share = ({ key, colour }) =>
    html("span", { style: { background: colour, width: `${(100 * (row[key] ?? 0)) / (max || 1)}%` } });
  return html("span", { class: "stack", "aria-hidden": "true" }, PARTS.map(share));
}

on(["run", "year"], ({ run, year }) => {
  byId("chain").hidden = !isChain(run);
  if (!isChain(run)) return;
  const perTonne = `${run.currency}/t`;
  const yearly = `million ${run.currency}/y`;
  const price = ({ key, title }) => ({ title, unit: perTonne, cell: (row) => fixed(row[key], 2) });
  const max = largest(run.years.map((row) => row.full_cost_per_tonne));
  const byYear = [
    { title: "Year", cell: (row) => row.year },
    ...PARTS.map(price),
    price({ key: "full_cost_per_tonne", title: "In all" }),
    { title: "Shares", cell: (row) => costBar(row, max) },
  ];
  fill("part-keys", PARTS.map(({ colour, title }) => key(stroke(colour, 12), title)));
  fill("per-tonne", table(byYear, run.years));

  const byItem = [
    { title: "For", cell: ({ part, item }) => `${part[0].toUpperCase()}${part.slice(1)}: ${item}` },
    amountColumn("Annuities", yearly, "annuity"),
    amountColumn("Running costs", yearly, "running_cost"),
    amountColumn("Income", yearly, "income"),
  ];
  fill("costs", table(byItem, inYear(run.costs, year)));

  const bySite = [
    { title: "Site", cell: (site) => site.name },
    { title: "For", cell: (site) => site.part },
    { title: "Country", cell: (site) => countryName(site.country) ?? MISSING },
    amountColumn("Amount", "Mt/y", "mtpa"),
    { title: "Wells", unit: "", cell: (site) => fixed(site.wells) },
    price({ key: "cost_per_tonne", title: "Cost" }),
  ];
  fill("chosen-sites", table(bySite, inYear(run.chosen_sites, year)));
});

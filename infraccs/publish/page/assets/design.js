// The designed network of a run with hydraulics: its sizes, its costs and its pump stations.

const DESIGNED_ITEMS = { pipes: "Pipes", pumps: "Pump stations", energy: "Electricity" };

on(["run", "year"], ({ run, year, lines, pumps }) => {
  byId("design").hidden = !isDesigned(run);
  if (!isDesigned(run)) return;
  const bySize = [...grouped(lines.filter((line) => line.commercial_diameter_in), "commercial_diameter_in")]
    .map(([inches, ofSize]) => ({ inches, km: sum(ofSize, "length_km") }))
    .sort((a, b) => b.inches - a.inches);
  const maxKm = largest(bySize.map((size) => size.km));
  const sizeBar = ({ inches, km }) =>
    html(
      "li",
      {},
      html("span", { class: "figure" }, inchMarked(inches)),
      html("span", { class: "bar", style: { width: `${(100 * km) / (maxKm || 1)}%` } }),
      html("span", { class: "figure" }, fixed(km)),
    );
  fill("sizes", bySize.length ? html("ul", { class: "bars" }, bySize.map(sizeBar)) : html("p", { class: "note" }, "None."));

  const toDate = run.designed_costs.filter((cost) => cost.year <= year);
  const of = (item, costs) => costs.filter((cost) => cost.item === item);
  const byItem = [
    { title: "For", cell: (item) => DESIGNED_ITEMS[item] },
    { title: "Invested to date", unit: `million ${run.currency}`, cell: (item) => amount(sum(of(item, toDate), "investment")) },
    {
      title: "Running costs",
      unit: `million ${run.currency}/y`,
      cell: (item) => amount(sum(of(item, inYear(toDate, year)), "running_cost")),
    },
  ];
  fill("designed-costs", table(byItem, Object.keys(DESIGNED_ITEMS)));

  const ofPumps = [
    { title: "Pump station", cell: finder },
    amountColumn("Power", "MW", "power_mw"),
    amountColumn("Lift", "bar", "lift_bar"),
    amountColumn("Electricity", `million ${run.currency}/y`, "energy_cost"),
  ];
  fill("pumps", table(ofPumps, pumps, `No pump runs in ${year}.`));
});

// Who stores whose CO2, and each country's share of the network.

on(["run", "year"], ({ run, year }) => {
  const flows = inYear(run.country_flows, year);
  const max = largest(run.country_flows.map((flow) => flow.flow_mtpa));
  const bar = (flow) =>
    html(
      "li",
      {},
      html("span", {}, `${countryName(flow.from_country)} → ${countryName(flow.to_country)}`),
      html("span", { class: "bar", style: { width: `${(100 * flow.flow_mtpa) / max}%` } }),
      html("span", { class: "figure" }, amount(flow.flow_mtpa)),
    );
  const none = html("p", { class: "note" }, `No country stores another's CO₂ in ${year}.`);
  fill("trade", flows.length ? html("ul", { class: "bars" }, flows.map(bar)) : none);

  const columns = [
    { title: "Country", cell: (row) => countryName(row.country) ?? "At sea, or no country" },
    amountColumn("Captured", "Mt/y", "captured_mtpa"),
    amountColumn("Stored", "Mt/y", "stored_mtpa"),
    amountColumn("Imported", "Mt/y", "imported_mtpa"),
    amountColumn("Exported", "Mt/y", "exported_mtpa"),
    amountColumn("Pipe", "km", "pipeline_km"),
    amountColumn("Invested", `million ${run.currency}`, "cumulative_investment"),
  ];
  fill("countries", table(columns, inYear(run.country_years, year)));
});

// The sentence under the title, and the figures of the chosen year.

on(["run"], ({ run }) => {
  const first = run.years[0].year;
  const last = run.years.at(-1).year;
  const span = first === last ? `for ${first}` : `from ${first} to ${last}`;
  const gap = Math.max(1, Math.ceil(1000 * run.gap)) / 1000; // rounded up, so as to claim no more than is proven
  const margin = gap < 1 ? percent(gap, 1) : `${fixed(Math.ceil(10 * run.absolute_gap) / 10, 1)} million`;
  const proof = `, proven within ${margin} of the least cost`;
  const money = `${amount(Math.abs(run.objective))} million ${run.currency}`;
  const outcome = run.objective < 0 ? `with a ${costBasis(run)} profit` : `at a ${costBasis(run)} cost`;
  const designed = `${run.designed_cost < 0 ? "makes a profit of" : "costs"} ${amount(Math.abs(run.designed_cost))} million`;
  const design = isDesigned(run) && [" ", html("span", {}, `As designed, it ${designed}.`)];
  fill("summary", `A plan ${span} ${outcome} of ${money}${proof}.`, design);
});

on(["run", "year"], ({ run, year, pumps }) => {
  const [row] = inYear(run.years, year);
  const invested = isChain(run) ? "Invested in transport" : "Invested to date";
  const figures = [
    ["Captured", amount(row.captured_mtpa), "Mt/y"],
    row.unstored_mtpa > NO_FLOW_MTPA && ["Left unstored", amount(row.unstored_mtpa), "Mt/y"],
    ["Pipe laid", fixed(row.pipeline_km), "km"],
    isDesigned(run) && ["Pump stations", fixed(pumps.length), pumps.length ? `with ${amount(sum(pumps, "power_mw"))} MW` : ""],
    row.reused_km > 0 && ["Pipeline reused", fixed(row.reused_km), "km"],
    row.shipped_mtpa > NO_FLOW_MTPA && ["Shipped", amount(row.shipped_mtpa), "Mt/y"],
    [invested, amount(row.cumulative_investment), `million ${run.currency}`],
    [isChain(run) ? "Full cost per tonne" : "Cost per tonne", fixed(row.full_cost_per_tonne, 2), `${run.currency}/t`],
    ["Countries linked", fixed(row.cross_border_countries), ""],
  ];
  const pairs = figures.filter(Boolean).map(([name, value, unit]) => [name, [value, " ", html("small", {}, unit)]]);
  fill("headlines", terms(pairs));
});

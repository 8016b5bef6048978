// The study's limits, with what the plan uses of each.

const LIMITED = {
  investment: (run) => `Investment in transport, million ${run.currency}`,
  pipeline_km: () => "New pipe, km",
  captured_mtpa: () => "Captured, Mt/y",
  stored_mtpa: () => "Stored, Mt/y",
  imported_mtpa: (_, limit) => `${limit.at_most == null ? "Net imports" : "Imports and transit"}, Mt/y`,
  plants: () => "Plants equipped",
};

function limitScope({ country, sector, group }) {
  const countries = country?.split(", ").map(countryName).join(", ");
  return [countries, sector, group].filter(Boolean).join("; ") || "Everywhere";
}

on(["run"], ({ run }) => {
  byId("limits").hidden = !run.limits.length;
  const figure = (title, key) => ({ title, unit: "", cell: (limit) => (limit.of === "plants" ? fixed : amount)(limit[key]) });
  const columns = [
    { title: "Limit", cell: (limit) => limit.name ?? `Number ${limit.position}` },
    { title: "Of", cell: (limit) => LIMITED[limit.of](run, limit) },
    { title: "Where", cell: limitScope },
    { title: "Year", unit: "", cell: (limit) => limit.year },
    figure("At least", "at_least"),
    figure("At most", "at_most"),
    figure("Used", "used"),
    { title: "Binds", cell: (limit) => (limit.binds ? "Yes" : "No") },
  ];
  fill("limit-uses", table(columns, run.limits));
});

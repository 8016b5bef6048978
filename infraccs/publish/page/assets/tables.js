// The pipes, the lines and the nodes as tables, which are also the keyboard's way to them.

const finder = (thing) =>
  html("button", { type: "button", onclick: (event) => findOnMap(thing, event.target) }, thing.title);
const amountColumn = (title, unit, key) => ({ title, unit, cell: (row) => amount(row[key]) });
const sizesOf = (rows) => rows.map(sizeOf).filter(Boolean).join(" + ") || MISSING;

on(["run", "year"], ({ run, year, pipes, lines, nodes }) => {
  const ofPipes = [
    { title: "Route", cell: finder },
    ...(pipes.some((pipe) => !modeOf(pipe).is_new_pipe) ? [{ title: "Kind", cell: modeName }] : []),
    { title: "Laid", unit: "", cell: (pipe) => pipe.builds.map((build) => build.year).join(", ") },
    ...(isDesigned(run) ? [{ title: "Diameter", unit: "", cell: (pipe) => sizesOf(pipe.builds) }] : []),
    amountColumn("Length", "km", "length_km"),
    amountColumn("Capacity", "Mt/y", "capacity_mtpa"),
    amountColumn("Flow", "Mt/y", "carried_mtpa"),
    { title: "Spare", unit: "", cell: (pipe) => percent(pipe.spare) },
    amountColumn("Investment", `million ${run.currency}`, "investment"),
  ];
  fill("pipes", table(ofPipes, pipes, `No pipe is laid by ${year}.`));

  const ofLines = [
    { title: "Pipeline", cell: finder },
    { title: "Laid", unit: "", cell: (line) => line.year },
    { title: "Diameter", unit: "", cell: (line) => sizesOf([line]) },
    amountColumn("Length", "km", "length_km"),
    amountColumn("Greatest capacity", "Mt/y", "capacity_mtpa"),
    amountColumn("Investment", `million ${run.currency}`, "investment"),
  ];
  fill("lines", table(ofLines, lines));

  const ofNodes = [
    { title: "Place", cell: finder },
    { title: "Kind", cell: kindAndCountry },
    amountColumn("Captured", "Mt/y", "captured_mtpa"),
    amountColumn("Stored", "Mt/y", "stored_mtpa"),
  ];
  fill("nodes", table(ofNodes, nodes.filter((node) => node.mtpa > 0)));
});

// The scenario switch and the year slider.

fill("scenario", runs.map((run) => html("option", {}, run.label)));
byId("scenario").addEventListener("change", (event) => {
  const run = runs[event.target.selectedIndex];
  // An id means the same thing in two runs only if they have the same routes, and that of a line never.
  const sameRoutes = run.tables.candidates.line === state.run.tables.candidates.line;
  choose({ run, chosen: sameRoutes && !chosenThing()?.stretches ? state.chosen : null });
});
byId("year").addEventListener("input", (event) => choose({ year: state.run.years[event.target.value].year }));

const MAX_TICKS = 6;

on(["run", "year"], ({ run, year }) => {
  const years = run.years.map((row) => row.year);
  Object.assign(byId("year"), { max: years.length - 1, value: years.indexOf(year), disabled: years.length < 2 });
  byId("year").setAttribute("aria-valuetext", year);
  const ticks = years.length > MAX_TICKS ? [years[0], years.at(-1)] : years;
  fill("ticks", ticks.map((tick) => html("span", {}, tick)));
  for (const element of document.querySelectorAll("#year-shown, .the-year")) element.textContent = year;
});

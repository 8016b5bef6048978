// What the reader must know of the chosen run before trusting its figures.

on(["run"], ({ run }) => {
  byId("warnings").hidden = !run.caveats.length;
  fill("warnings", run.caveats.map((text) => html("p", {}, text)));
});

// What is said of a pipe, a line, a pump station, a node or a site, on hover and when it is chosen.

const MAX_SITES_NAMED = 5;
const mtpa = (value) => `${amount(value)} Mt/y`;

function card(title, subtitle, pairs, ...rest) {
  const list = html("dl", {}, terms(pairs.filter(Boolean)));
  return html("div", { class: "card" }, html("h3", {}, title), html("p", { class: "note" }, subtitle), list, rest);
}

const sizeOf = (row) => (row.commercial_diameter_in ? inchMarked(row.commercial_diameter_in) : null);
const laidWord = (mode) => (mode.is_new_pipe ? "Laid" : mode.is_existing ? "Converted" : "Built");
const millions = (value) => `${amount(value)} million ${state.run.currency}`;
const designedInvestment = (builds) =>
  jointInches(builds) > 0 && ["As designed", millions(sum(builds, "designed_investment"))];

function lineButton(line) {
  const onclick = () => {
    choose({ chosen: line.key });
    byId("details").querySelector(".close").focus({ preventScroll: true });
  };
  return html("li", {}, html("button", { type: "button", onclick }, line.title));
}

function partOf(thing) {
  const lines = linesThrough(thing);
  return lines.length > 0 && [html("p", { class: "note" }, "Part of"), html("ul", {}, lines.map(lineButton))];
}

function pipeCard(pipe) {
  const mode = modeOf(pipe);
  const { pressures } = pipe;
  const laid = (build) => [
    `${laidWord(mode)} in ${build.year}`,
    build.wall_mm != null
      ? `${sizeOf(build)}, wall ${short(build.wall_mm)} mm`
      : mtpa(build.capacity_mtpa) + (build.diameter_m ? `, ⌀ ${fixed(build.diameter_m, 2)} m` : "") +
        (build.commercial_diameter_in ? ` (${sizeOf(build)})` : ""),
  ];
  const pairs = [
    ["Flow", mtpa(pipe.carried_mtpa)],
    pipe.spare != null && ["Capacity", mtpa(pipe.capacity_mtpa)],
    pipe.spare != null && ["Spare", percent(pipe.spare)],
    pressures && ["Pressure", `${fixed(pressures.inlet_bar)} → ${fixed(pressures.outlet_bar)} bar`],
    pressures && ["Greatest speed", `${fixed(pressures.velocity_m_s, 1)} m/s`],
    ["Length", `${amount(pipe.length_km)} km`],
    ["Investment", millions(pipe.investment)],
    designedInvestment(pipe.builds),
    pipe.running_cost > 0 && ["Running cost", `${amount(pipe.running_cost)} million a year`],
    ...pipe.builds.map(laid),
  ];
  return card(pipe.title, `${modeName(pipe)} in ${state.year}`, pairs, partOf(pipe));
}

function lineCard(line) {
  const pumps = state.pumps.filter((pump) => line.stretches.some((stretch) => stretch.pipe_id === pump.pipe_id));
  const mode = modeOf(line);
  return card(line.title, `${mode.label}, ${laidWord(mode).toLowerCase()} in ${line.year}`, [
    sizeOf(line) && ["Diameter", sizeOf(line)],
    ["Length", `${amount(line.length_km)} km`],
    ["Greatest capacity", mtpa(line.capacity_mtpa)],
    ["Investment", millions(line.investment)],
    designedInvestment(line.builds),
    pumps.length > 0 && [`Pumps in ${state.year}`, `${pumps.length}, with ${amount(sum(pumps, "power_mw"))} MW`],
  ]);
}

function pumpCard(pump) {
  const pairs = [
    ["Power at peak flow", `${amount(pump.power_mw)} MW`],
    ["Lift", `${amount(pump.lift_bar)} bar`],
    ["Electricity", `${amount(pump.energy_cost)} million a year`],
  ];
  return card(`Pump station in ${state.year}`, pump.title, pairs, partOf(pump));
}

const kindAndCountry = (row) => [kindName(row.kind), countryName(row.country)].filter(Boolean).join(", ");

function nodeCard(node) {
  const size = (site) => site.emissions_mtpa ?? site.capacity_mt;
  const sites = [...(state.run.sitesByNode.get(node.node_id) ?? [])].sort((a, b) => size(b) - size(a));
  const names = sites.slice(0, MAX_SITES_NAMED).map((site) => site.name);
  if (sites.length > MAX_SITES_NAMED) names.push("…");
  const pairs = [
    (node.kind === "source" || node.captured_mtpa > 0) && [`Captured in ${state.year}`, mtpa(node.captured_mtpa)],
    node.unstored_mtpa > NO_FLOW_MTPA && ["Left unstored", mtpa(node.unstored_mtpa)],
    node.capacity_mt > 0 && [`Stored in ${state.year}`, mtpa(node.stored_mtpa)],
    node.filling && ["Can take", mtpa(node.filling.injectivity_mtpa)],
    node.kind !== "source" && ["Capacity", `${amount(node.capacity_mt)} Mt`],
    node.filling && [`Filled by ${Math.round(node.filling.until_year)}`, percent(node.filling.filled_share)],
    node.pressure_bar != null && ["Pressure", `${fixed(node.pressure_bar)} bar`],
  ];
  const members = sites.length > 1 && html("p", { class: "note" }, `${sites.length} sites: ${names.join("; ")}`);
  return card(node.title, kindAndCountry(node) + (node.offshore ? ", offshore" : ""), pairs, members);
}

function siteCard(site) {
  const node = state.run.nodeById.get(site.node_id);
  return card(site.name, kindAndCountry(site), [
    site.sector && ["Sector", site.sector],
    site.group && ["Group", site.group],
    site.emissions_mtpa != null && ["Emissions", mtpa(site.emissions_mtpa)],
    site.capacity_mt != null && ["Capacity", `${amount(site.capacity_mt)} Mt`],
    node && ["Cluster", nodeName(node)],
  ]);
}

const CARDS = { pipe: pipeCard, line: lineCard, pump: pumpCard, node: nodeCard };
const cardOf = (thing) => CARDS[thing.key.split(" ")[0]](thing);

// Where the keyboard came from, so that closing the details leads back there.
let opener = null;

function closeDetails() {
  choose({ chosen: null });
  opener?.focus();
  opener = null;
}

const closeButton = (label) =>
  html("button", { type: "button", class: "close", "aria-label": label, onclick: closeDetails }, "×");

on(["run", "year", "chosen"], () => {
  const thing = chosenThing();
  fill("details", thing ? [cardOf(thing), closeButton("Close the details")] : []);
});
document.addEventListener("keydown", (event) => event.key === "Escape" && state.chosen && closeDetails());

// What is said of a pipe, a node or a site, on hover and when it is chosen.

const MAX_SITES_NAMED = 5;
const mtpa = (value) => `${amount(value)} Mt/y`;

function card(title, subtitle, pairs, ...rest) {
  const list = html("dl", {}, terms(pairs.filter(Boolean)));
  return html("div", { class: "card" }, html("h3", {}, title), html("p", { class: "note" }, subtitle), list, rest);
}

function pipeCard(pipe) {
  const mode = modeOf(pipe);
  const laid = (build) => [
    `${mode.is_new_pipe ? "Laid" : mode.is_existing ? "Converted" : "Built"} in ${build.year}`,
    mtpa(build.capacity_mtpa) + (build.diameter_m ? `, ⌀ ${fixed(build.diameter_m, 2)} m` : "") +
      (build.commercial_diameter_in ? ` (${short(build.commercial_diameter_in)}″)` : ""),
  ];
  return card(pipe.title, `${modeName(pipe)} in ${state.year}`, [
    ["Flow", mtpa(pipe.carried_mtpa)],
    pipe.spare != null && ["Capacity", mtpa(pipe.capacity_mtpa)],
    pipe.spare != null && ["Spare", percent(pipe.spare)],
    ["Length", `${amount(pipe.length_km)} km`],
    ["Investment", `${amount(pipe.investment)} million ${state.run.currency}`],
    pipe.running_cost > 0 && ["Running cost", `${amount(pipe.running_cost)} million a year`],
    ...pipe.builds.map(laid),
  ]);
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

const cardOf = (thing) => (thing.points ? pipeCard(thing) : nodeCard(thing));

// Where the keyboard came from, so that closing the details leads back there.
let opener = null;

function closeDetails() {
  choose({ chosen: null });
  opener?.focus();
  opener = null;
}

on(["run", "year", "chosen"], () => {
  const thing = chosenThing();
  const close = html("button", { type: "button", "aria-label": "Close the details", onclick: closeDetails }, "×");
  fill("details", thing ? [cardOf(thing), close] : []);
});
document.addEventListener("keydown", (event) => event.key === "Escape" && state.chosen && closeDetails());

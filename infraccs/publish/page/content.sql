-- Each statement becomes a table of the same name in each run on the page. `longitude` and `latitude` become
-- `x` and `y` on the map's sheet, and `wkb` becomes `line`. An array becomes its place in `content.shared`.

-- name: years
select
    year, captured_mtpa, unstored_mtpa, pipeline_km, cumulative_investment, cost_per_tonne, cross_border_countries, reused_km,
    shipped_mtpa, capture_cost_per_tonne, transport_cost_per_tonne, storage_cost_per_tonne, full_cost_per_tonne
from report.years where run_id = %(run_id)s order by year;

-- name: nodes
select node_id, name, kind, country, offshore, capacity_mt, longitude, latitude
from report.nodes where run_id = %(run_id)s order by fid;

-- name: node_years
select node_id, year, captured_mtpa, stored_mtpa, unstored_mtpa
from report.node_years
where run_id = %(run_id)s and greatest(captured_mtpa, stored_mtpa) > 1e-9
order by year, node_id;

-- name: sink_years
select node_id, year, injectivity_mtpa, until_year, filled_share
from report.sink_years where run_id = %(run_id)s and filled_mt > 1e-9 order by year, node_id;

-- name: sites
select coalesce(name, site_id) as name, node_id, kind, country, sector, "group", emissions_mtpa, capacity_mt, longitude, latitude
from report.sites where run_id = %(run_id)s order by kind, site_id;

-- name: candidates
select pipe_id, mode, name, from_node, to_node, length_km, ST_AsBinary(geom) as wkb
from report.candidates where run_id = %(run_id)s order by fid;

-- name: builds
select pipe_id, year, capacity_mtpa, diameter_m, commercial_diameter_in, investment, number, wall_mm, rating_bar, designed_investment
from report.builds where run_id = %(run_id)s order by year, pipe_id, number;

-- name: lines
select line_id, name, mode, year, commercial_diameter_in, length_km, capacity_mtpa, investment, from_node, to_node
from report.lines where run_id = %(run_id)s order by line_id;

-- name: line_builds
select line_id, pipe_id, number, backwards from report.line_builds where run_id = %(run_id)s order by line_id, position;

-- name: pipe_pressures
select pipe_id, year, inlet_bar, outlet_bar, velocity_m_s
from report.pipe_pressures where run_id = %(run_id)s order by year, pipe_id;

-- name: profiles
select
    pipe_id, year, array_agg(round(km::numeric, 2) order by position) as km,
    array_agg(round(height_m)::integer order by position) as height_m,
    array_agg(round(pressure_bar::numeric, 1) order by position) as pressure_bar
from report.pressure_profiles where run_id = %(run_id)s group by year, pipe_id order by year, pipe_id;

-- name: pressures
select node_id, year, pressure_bar from report.pressures where run_id = %(run_id)s order by year, node_id;

-- name: pumps
select pipe_id, km, year, power_mw, lift_bar, energy_cost, longitude, latitude
from report.pumps where run_id = %(run_id)s order by year, power_mw desc, fid;

-- name: valves
select pipe_id, km, year, drop_bar from report.valves where run_id = %(run_id)s order by year, fid;

-- name: designed_costs
select year, item, investment, running_cost from report.designed_costs where run_id = %(run_id)s order by year, item;

-- name: flows
-- A sea leg has no capacity, and is drawn as wide as its flow.
select pipe_id, year, flow_mtpa, coalesce(capacity_mtpa, carried_mtpa) as capacity_mtpa, running_cost
from report.flows where run_id = %(run_id)s order by year, capacity_mtpa desc, pipe_id;

-- name: costs
select year, part, item, annuity, running_cost, income
from report.costs where run_id = %(run_id)s
order by year, array_position(array['capture', 'transport', 'storage'], part), item;

-- name: chosen_sites
select year, 'Capture' as part, coalesce(name, site_id) as name, country, captured_mtpa as mtpa, null::integer as wells, cost_per_tonne
from report.plant_years where run_id = %(run_id)s
union all
select year, 'Storage', coalesce(name, site_id), country, stored_mtpa, wells, cost_per_tonne
from report.store_years where run_id = %(run_id)s
order by year, part, mtpa desc, name;

-- name: limits
select position, name, "of", country, sector, "group", year, at_least, at_most, used, binds
from report.limits where run_id = %(run_id)s order by position, year;

-- name: country_years
select country, year, captured_mtpa, stored_mtpa, imported_mtpa, exported_mtpa, pipeline_km, cumulative_investment
from report.country_years
where run_id = %(run_id)s and greatest(captured_mtpa, stored_mtpa, pipeline_km) > 1e-9
order by year, captured_mtpa desc, country;

-- name: country_flows
select year, from_country, to_country, flow_mtpa
from report.country_flows
where run_id = %(run_id)s and from_country <> to_country
order by year, flow_mtpa desc, from_country, to_country;

-- name: settings
select key, value from report.settings where run_id = %(run_id)s and value is not null order by key;

-- name: software
select name, version from report.software where run_id = %(run_id)s order by name;

-- Each statement becomes a table of the same name in each run on the page. `longitude` and `latitude` become
-- `x` and `y` on the map's sheet, and `wkb` becomes `line`.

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
select pipe_id, year, capacity_mtpa, diameter_m, commercial_diameter_in, investment
from report.builds where run_id = %(run_id)s order by year, pipe_id;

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

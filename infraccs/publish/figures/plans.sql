-- name: sites
select node_id, kind, longitude, latitude, coalesce(case kind when 'source' then emissions_mtpa else capacity_mt end, 0) as size
from report.sites
where run_id = %(run_id)s
order by fid;

-- name: nodes
select node_id, kind, longitude, latitude
from report.nodes
where run_id = %(run_id)s and geom is not null
order by fid;

-- name: rates
select node_id, year, captured_mtpa, stored_mtpa
from report.node_years
where run_id = %(run_id)s and greatest(captured_mtpa, stored_mtpa) > 1e-6
order by year, node_id;

-- name: candidates
select geom from report.candidates where run_id = %(run_id)s and geom is not null order by fid;

-- name: flows
select pipe_id, year, mode, carried_mtpa, coalesce(capacity_mtpa, carried_mtpa) as capacity_mtpa, utilisation, geom
from report.flows
where run_id = %(run_id)s and geom is not null
order by capacity_mtpa desc, fid;

-- name: designed_pipes
select pipe_id, year, commercial_diameter_in as diameter_in from report.builds where run_id = %(run_id)s and wall_mm is not null;

-- name: pumps
select year, power_mw, longitude, latitude from report.pumps where run_id = %(run_id)s order by fid;

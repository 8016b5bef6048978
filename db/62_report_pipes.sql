-- Candidates, the pipes laid on them, and the flows.

create or replace view report.candidates as
select
    result.feature_id(r.run_id, p.position) as fid, r.run_id, p.pipe_id, p.from_node, p.to_node, p.length_km,
    p.effective_km, p.first_year, p.cross_border, p.forced_mtpa > 0 as forced,
    d.longitude, d.latitude, d.start_longitude, d.start_latitude, d.end_longitude, d.end_latitude,
    d.geom::geometry(LineString, 4326) as geom, p.mode, p.name
from result.runs r
join model.pipes p using (problem_id)
cross join result.drawn(p.geom) as d;

comment on view report.candidates is 'One row for each route that a run could use.';
comment on column report.candidates.pipe_id is 'The route, within its run.';
comment on column report.candidates.from_node is 'The node at its start.';
comment on column report.candidates.to_node is 'The node at its end.';
comment on column report.candidates.length_km is 'Length on the ellipsoid, in km.';
comment on column report.candidates.effective_km is 'Length weighted by the cost factor of the terrain, in km.';
comment on column report.candidates.first_year is 'No pipe may be laid on it before this year.';
comment on column report.candidates.cross_border is 'Whether it joins two countries or crosses another country''s land.';
comment on column report.candidates.forced is 'Whether the study demands a pipe on it.';
comment on column report.candidates.name is 'Name of the existing pipeline, if it is a stretch of one.';
comment on column report.candidates.geom is 'Line from from_node to to_node, EPSG:4326.';

create or replace view report.builds as
select
    result.feature_id(r.run_id, p.position, b.number) as fid, r.run_id, b.pipe_id, b.year, b.capacity_mtpa, b.diameter_m,
    b.investment, p.from_node, p.to_node, p.length_km, p.cross_border,
    d.longitude, d.latitude, d.start_longitude, d.start_latitude, d.end_longitude, d.end_latitude,
    d.geom::geometry(LineString, 4326) as geom, b.mode, p.name, b.number, b.commercial_diameter_in,
    designed.wall_mm, designed.rating_bar, designed.investment as designed_investment
from result.runs r
join result.builds b using (run_id)
join model.pipes p using (problem_id, pipe_id)
left join result.designed_pipes designed using (run_id, pipe_id, number)
left join lateral (
    select f.flow_mtpa < 0 as backwards
    from result.flows f
    where (f.run_id, f.pipe_id) = (b.run_id, b.pipe_id) and f.year >= b.year and f.flow_mtpa <> 0
    order by f.year
    limit 1
) as first_use on true
cross join result.drawn(p.geom, first_use.backwards) as d;

comment on view report.builds is 'One row for each pipe laid, stretch of pipeline reused, and terminal built.';
comment on column report.builds.pipe_id is 'Its route.';
comment on column report.builds.year is 'The year in which it is laid.';
comment on column report.builds.capacity_mtpa is 'Capacity of this pipe, in Mt/y.';
comment on column report.builds.diameter_m is 'Inner diameter of a new pipe that carries this capacity, in m. With hydraulics, that of the designed pipe.';
comment on column report.builds.investment is 'Its cost, undiscounted, in millions.';
comment on column report.builds.from_node is 'The node at the start of its route.';
comment on column report.builds.to_node is 'The node at the end of its route.';
comment on column report.builds.length_km is 'Length, in km.';
comment on column report.builds.cross_border is 'Whether its route crosses a border.';
comment on column report.builds.name is 'Name of the existing pipeline, if it is a stretch of one.';
comment on column report.builds.geom is 'Line that points the way of its first flow, EPSG:4326.';
comment on column report.builds.number is 'Counts the builds on its route, from 1.';
comment on column report.builds.commercial_diameter_in is 'The smallest of pipelines.diameters_in that carries a new pipe''s capacity, in inches; null if none does. With hydraulics, the designed size.';
comment on column report.builds.wall_mm is 'With hydraulics: the thickness of a new pipe''s wall, in mm.';
comment on column report.builds.rating_bar is 'With hydraulics: the pressure that the pipe must be rated for, in bar.';
comment on column report.builds.designed_investment is 'With hydraulics: the cost of the designed pipe, without pumps, undiscounted, in millions.';

create or replace view report.flows as
select
    result.feature_id(r.run_id, p.position, f.year) as fid, r.run_id, f.pipe_id, f.year, f.flow_mtpa,
    abs(f.flow_mtpa) as carried_mtpa, laid.capacity_mtpa, abs(f.flow_mtpa) / nullif(laid.capacity_mtpa, 0) as utilisation,
    p.from_node, p.to_node, p.length_km, p.cross_border,
    d.longitude, d.latitude, d.start_longitude, d.start_latitude, d.end_longitude, d.end_latitude,
    d.geom::geometry(LineString, 4326) as geom, p.mode, p.name, f.commercial_diameter_in, f.running_cost
from result.runs r
join result.flows f using (run_id)
join model.pipes p using (problem_id, pipe_id)
cross join result.drawn(p.geom, f.flow_mtpa < 0) as d
cross join lateral (
    select sum(b.capacity_mtpa) as capacity_mtpa
    from result.builds b
    where (b.run_id, b.pipe_id) = (f.run_id, f.pipe_id) and b.year <= f.year
) as laid;

comment on view report.flows is 'One row for each route and each year from that of its first pipe or terminal on, and for each sea lane in the years in which it is sailed.';
comment on column report.flows.pipe_id is 'The route.';
comment on column report.flows.year is 'The time step.';
comment on column report.flows.flow_mtpa is 'Flow in Mt/y: positive from from_node, negative towards it.';
comment on column report.flows.carried_mtpa is 'Flow along geom, never negative, in Mt/y.';
comment on column report.flows.capacity_mtpa is 'Capacity of all pipes laid on it to date, in Mt/y; null at sea between terminals.';
comment on column report.flows.utilisation is '|flow| / capacity, as a fraction.';
comment on column report.flows.from_node is 'The node at the start of the route.';
comment on column report.flows.to_node is 'The node at the end of the route.';
comment on column report.flows.length_km is 'Length, in km.';
comment on column report.flows.cross_border is 'Whether the route crosses a border.';
comment on column report.flows.name is 'Name of the existing pipeline, if it is a stretch of one.';
comment on column report.flows.geom is 'Line that points the way of the flow, EPSG:4326.';
comment on column report.flows.commercial_diameter_in is 'The smallest of pipelines.diameters_in that carries this flow in one new pipe, in inches; null if none does. With hydraulics, the widest laid to date.';
comment on column report.flows.running_cost is 'Operating cost, tariff, or cost of liquefying and shipping, in millions a year.';

create or replace view report.candidate_terrain as
select r.run_id, k.pipe_id, k.name as terrain, k.length_km
from result.runs r
join stage.problems p on p.output_id = r.problem_id
join stage.candidate_km k on k.output_id = p.candidates_id and k.aspect = 'terrain';

comment on view report.candidate_terrain is 'One row for each routed candidate and class of terrain; they add up to its length.';
comment on column report.candidate_terrain.pipe_id is 'The route.';
comment on column report.candidate_terrain.terrain is 'flat, mountain or offshore.';
comment on column report.candidate_terrain.length_km is 'Length there, in km.';

create or replace view report.candidate_countries as
select r.run_id, k.pipe_id, nullif(k.name, '--') as country, k.length_km
from result.runs r
join stage.problems p on p.output_id = r.problem_id
join stage.candidate_km k on k.output_id = p.candidates_id and k.aspect = 'country';

comment on view report.candidate_countries is 'One row for each routed candidate and country on its way; they add up to its length.';
comment on column report.candidate_countries.pipe_id is 'The route.';
comment on column report.candidate_countries.country is 'Two-letter ISO code; null for the sea.';
comment on column report.candidate_countries.length_km is 'Length there, in km.';

create or replace view report.candidate_layers as
select r.run_id, k.pipe_id, k.name as layer, k.length_km
from result.runs r
join stage.problems p on p.output_id = r.problem_id
join stage.candidate_km k on k.output_id = p.candidates_id and k.aspect = 'layer';

comment on view report.candidate_layers is 'One row for each routed candidate and cost layer that it runs in. Layers may overlap.';
comment on column report.candidate_layers.pipe_id is 'The route.';
comment on column report.candidate_layers.layer is 'Name of the layer.';
comment on column report.candidate_layers.length_km is 'Length there, in km.';

-- The designed network of a run with hydraulics. Pressures are absolute, and all figures are for the year's peak flow.

create or replace view report.pressures as
select
    result.feature_id(r.run_id, n.position, p.year) as fid, r.run_id, p.node_id, p.year, p.pressure_bar, n.name,
    ST_X(n.geom) as longitude, ST_Y(n.geom) as latitude, n.geom
from result.runs r
join result.pressures p using (run_id)
join model.nodes n using (problem_id, node_id);

comment on view report.pressures is 'With hydraulics: one row for each node and each year in which a pipeline carries CO2 to or from it.';
comment on column report.pressures.node_id is 'The node.';
comment on column report.pressures.pressure_bar is 'The pressure at the peak flow, in bar.';
comment on column report.pressures.name is 'Name of the node.';
comment on column report.pressures.geom is 'Point, EPSG:4326.';

create or replace view report.pipe_pressures as
select run_id, pipe_id, year, inlet_bar, outlet_bar, min_bar, max_bar, velocity_m_s from result.pipe_pressures;

comment on view report.pipe_pressures is 'With hydraulics: one row for each pipeline''s route and each year in which it carries CO2, at the peak flow.';
comment on column report.pipe_pressures.pipe_id is 'The route.';
comment on column report.pipe_pressures.inlet_bar is 'The pressure of the node that the CO2 comes from, in bar.';
comment on column report.pipe_pressures.outlet_bar is 'The pressure of the node that it goes to, in bar.';
comment on column report.pipe_pressures.min_bar is 'The least pressure on the way, in bar.';
comment on column report.pipe_pressures.max_bar is 'The greatest pressure on the way, in bar.';
comment on column report.pipe_pressures.velocity_m_s is 'The greatest speed in any of its pipes, in m/s.';

create or replace view report.pressure_profiles as
select p.run_id, p.pipe_id, p.year, point.position::integer, point.km, point.height_m, point.pressure_bar
from result.pipe_pressures p
cross join unnest(p.km, p.height_m, p.pressure_bar) with ordinality as point (km, height_m, pressure_bar, position);

comment on view report.pressure_profiles is 'With hydraulics: points along each row of report.pipe_pressures. A pump or a valve has two, before and after it.';
comment on column report.pressure_profiles.pipe_id is 'The route.';
comment on column report.pressure_profiles.position is 'Order of the points in the direction of flow, from 1.';
comment on column report.pressure_profiles.km is 'Distance from the route''s from_node, in km.';
comment on column report.pressure_profiles.height_m is 'Height of the ground or the sea bed, in m.';
comment on column report.pressure_profiles.pressure_bar is 'The pressure there, in bar.';

create or replace view report.pipe_shares as
select p.run_id, p.pipe_id, p.year, pipe.number::integer, pipe.share * abs(f.flow_mtpa) as carried_mtpa
from result.pipe_pressures p
join result.flows f using (run_id, pipe_id, year)
cross join unnest(p.shares) with ordinality as pipe (share, number)
where pipe.share > 0;

comment on view report.pipe_shares is 'With hydraulics: one row for each pipe and each year in which it carries CO2. Parallel pipes share a route''s flow so that all lose the same pressure.';
comment on column report.pipe_shares.pipe_id is 'The route.';
comment on column report.pipe_shares.number is 'The pipe, as in report.builds.';
comment on column report.pipe_shares.carried_mtpa is 'Its flow, in Mt/y.';

create or replace view report.pumps as
select
    result.feature_id(run_id, place, year) as fid, run_id, pipe_id, km, year, power_mw, lift_bar, energy_cost,
    ST_X(geom) as longitude, ST_Y(geom) as latitude, geom
from (select *, dense_rank() over (partition by run_id order by pipe_id collate "C", point) as place from result.pumps) as p
where power_mw > 0;

comment on view report.pumps is 'With hydraulics: one row for each pump station and each year in which it runs.';
comment on column report.pumps.pipe_id is 'The route that it stands on.';
comment on column report.pumps.km is 'Distance from the route''s from_node, in km.';
comment on column report.pumps.power_mw is 'Electric power at the peak flow, in MW.';
comment on column report.pumps.lift_bar is 'The rise in pressure, in bar.';
comment on column report.pumps.energy_cost is 'Cost of its electricity, in millions a year.';
comment on column report.pumps.geom is 'Point, EPSG:4326.';

create or replace view report.valves as
select
    result.feature_id(run_id, place, year) as fid, run_id, pipe_id, km, year, drop_bar,
    ST_X(geom) as longitude, ST_Y(geom) as latitude, geom
from (select *, dense_rank() over (partition by run_id order by pipe_id collate "C", point) as place from result.valves) as v;

comment on view report.valves is 'With hydraulics: one row for each place and year in which a valve lowers the pressure, on a long descent or to hold a loop''s flows.';
comment on column report.valves.pipe_id is 'The route that it stands on.';
comment on column report.valves.km is 'Distance from the route''s from_node, in km.';
comment on column report.valves.drop_bar is 'The fall in pressure, in bar.';
comment on column report.valves.geom is 'Point, EPSG:4326.';

create or replace view report.designed_costs as
select
    r.run_id, y.year, c.item, c.investment, c.running_cost,
    y.capital_weight * c.investment + y.yearly_weight * c.running_cost as in_designed_cost
from result.runs r
join result.designs using (run_id)
join model.years y using (problem_id)
cross join lateral (
    select 'pipes', coalesce(sum(d.investment) filter (where b.year = y.year), 0), coalesce(sum(d.upkeep), 0)
    from result.designed_pipes d
    join result.builds b using (run_id, pipe_id, number)
    where d.run_id = r.run_id and b.year <= y.year
    union all
    select 'pumps', coalesce(sum(investment), 0), coalesce(sum(upkeep), 0) from result.pumps where (run_id, year) = (r.run_id, y.year)
    union all
    select 'energy', 0, coalesce(sum(energy_cost), 0) from result.pumps where (run_id, year) = (r.run_id, y.year)
) as c (item, investment, running_cost);

comment on view report.designed_costs is 'With hydraulics: what the designed network costs, by year and item. In report.runs.designed_cost, this takes the place of the item new pipes of report.costs.';
comment on column report.designed_costs.item is 'pipes, pumps or energy.';
comment on column report.designed_costs.investment is 'Spent in that year, undiscounted, in millions.';
comment on column report.designed_costs.running_cost is 'Upkeep or electricity, in millions a year.';
comment on column report.designed_costs.in_designed_cost is 'What the row adds to designed_cost, in millions.';

create or replace view report.restricted_routes as
select run_id, pipe_id, max_mtpa, reason from result.restricted_routes;

comment on view report.restricted_routes is 'With hydraulics: the candidates that were closed or held to smaller flows so that the plan can be built. The run''s bound holds under these restrictions.';
comment on column report.restricted_routes.pipe_id is 'The route.';
comment on column report.restricted_routes.max_mtpa is 'The most that one pipe on it may carry, in Mt/y; 0 if it is closed.';
comment on column report.restricted_routes.reason is 'too deep, or pressure where no design worked for an earlier plan.';

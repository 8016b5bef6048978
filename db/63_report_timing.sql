-- What planning over several years adds: pipes laid early, laid twice, or run the other way.

create or replace view report.builds_ahead as
select
    b.fid, b.run_id, b.pipe_id, b.year, b.capacity_mtpa, route.capacity_mtpa - route.carried_mtpa as spare_mtpa,
    need.year as needed_year, b.length_km, b.investment, b.longitude, b.latitude, b.geom
from report.builds b
cross join lateral (
    select
        (select sum(e.capacity_mtpa) from result.builds e where (e.run_id, e.pipe_id) = (b.run_id, b.pipe_id) and e.year <= b.year),
        abs(f.flow_mtpa)
    from result.flows f
    where (f.run_id, f.pipe_id, f.year) = (b.run_id, b.pipe_id, b.year)
) as route (capacity_mtpa, carried_mtpa)
cross join lateral (
    select f.year
    from result.flows f
    where (f.run_id, f.pipe_id) = (b.run_id, b.pipe_id) and f.year > b.year
        and least(abs(f.flow_mtpa), route.capacity_mtpa) > route.carried_mtpa + 1e-6
    order by round(least(abs(f.flow_mtpa), route.capacity_mtpa)::numeric, 5) desc, f.year
    limit 1
) as need
where b.mode = any(array(select mode from model.modes where is_new_pipe));

comment on view report.builds_ahead is 'One row for each pipe that is laid with room for a later, larger flow.';
comment on column report.builds_ahead.pipe_id is 'Its route.';
comment on column report.builds_ahead.year is 'The year in which it is laid.';
comment on column report.builds_ahead.capacity_mtpa is 'Capacity of this pipe, in Mt/y.';
comment on column report.builds_ahead.spare_mtpa is 'Unused capacity of its route in that year, in Mt/y.';
comment on column report.builds_ahead.needed_year is 'The first year in which it is used as fully as it ever is.';
comment on column report.builds_ahead.length_km is 'Length, in km.';
comment on column report.builds_ahead.investment is 'Its cost, undiscounted, in millions.';
comment on column report.builds_ahead.geom is 'Line that points the way of its first flow, EPSG:4326.';

create or replace view report.parallel_pipes as
select
    b.fid, b.run_id, b.pipe_id, b.year, earlier.pipes + 1 as pipe_number, earlier.first_year, b.capacity_mtpa,
    earlier.capacity_mtpa as earlier_capacity_mtpa, b.length_km, b.investment, b.longitude, b.latitude, b.geom
from report.builds b
cross join lateral (
    select count(*)::integer as pipes, min(e.year) as first_year, sum(e.capacity_mtpa) as capacity_mtpa
    from result.builds e
    where (e.run_id, e.pipe_id) = (b.run_id, b.pipe_id) and e.number < b.number
) as earlier
where earlier.pipes > 0 and b.mode = any(array(select mode from model.modes where is_new_pipe));

comment on view report.parallel_pipes is 'One row for each pipe that is laid beside an earlier one.';
comment on column report.parallel_pipes.pipe_id is 'Its route.';
comment on column report.parallel_pipes.year is 'The year in which it is laid.';
comment on column report.parallel_pipes.pipe_number is '2 for the second pipe on the route, and so on.';
comment on column report.parallel_pipes.first_year is 'The year of the route''s first pipe.';
comment on column report.parallel_pipes.capacity_mtpa is 'Capacity of this pipe, in Mt/y.';
comment on column report.parallel_pipes.earlier_capacity_mtpa is 'Capacity of the pipes before it, in Mt/y.';
comment on column report.parallel_pipes.length_km is 'Length, in km.';
comment on column report.parallel_pipes.investment is 'Its cost, undiscounted, in millions.';
comment on column report.parallel_pipes.geom is 'Line that points the way of its first flow, EPSG:4326.';

create or replace view report.reversals as
select
    f.fid, f.run_id, f.pipe_id, f.year, f.flow_mtpa, earlier.year as earlier_year, earlier.flow_mtpa as earlier_flow_mtpa,
    f.length_km, f.longitude, f.latitude, f.geom
from report.flows f
cross join lateral (
    select e.year, e.flow_mtpa
    from result.flows e
    where (e.run_id, e.pipe_id) = (f.run_id, f.pipe_id) and e.year < f.year and abs(e.flow_mtpa) > 1e-6
    order by e.year desc
    limit 1
) as earlier
where f.flow_mtpa * sign(earlier.flow_mtpa) < -1e-6;

comment on view report.reversals is 'One row for each route and year in which the flow turns round.';
comment on column report.reversals.pipe_id is 'The route.';
comment on column report.reversals.flow_mtpa is 'The new flow in Mt/y, positive from from_node.';
comment on column report.reversals.earlier_year is 'The last year with a flow the other way.';
comment on column report.reversals.earlier_flow_mtpa is 'That flow, in Mt/y.';
comment on column report.reversals.length_km is 'Length, in km.';
comment on column report.reversals.geom is 'Line that points the way of the new flow, EPSG:4326.';

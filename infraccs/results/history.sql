-- name: settings
select * from report.compare_settings(%(old)s, %(new)s);

-- name: inputs
select * from report.compare_inputs(%(old)s, %(new)s);

-- name: costs
select
    item, coalesce(sum(in_objective) filter (where run_id = %(old)s), 0) as old_in_objective,
    coalesce(sum(in_objective) filter (where run_id = %(new)s), 0) as new_in_objective
from report.costs
where run_id in (%(old)s, %(new)s)
group by part, item
order by part, item;

-- name: chain
-- Sites are matched by id, and terminals by the name of their node. The terminals' modes are passed in, since a reader's
-- login may not use model.modes.
with amount (run_id, what, id, name, year, mtpa) as (
    select run_id, 'captured', site_id, name, year, captured_mtpa from report.plant_years
    union all
    select run_id, 'stored', site_id, name, year, stored_mtpa from report.store_years
    union all
    select f.run_id, terminal.what, n.name, n.name, f.year, f.flow_mtpa
    from report.flows f
    cross join lateral (
        values ('loaded', f.from_node, %(loading)s::text[]), ('unloaded', f.to_node, %(unloading)s::text[])
    ) as terminal (what, node_id, modes)
    join report.nodes n on (n.run_id, n.node_id) = (f.run_id, terminal.node_id)
    where f.mode = any(terminal.modes) and n.run_id in (%(old)s, %(new)s)
),
pair as (
    select
        what, coalesce(max(name), id) as place, year, coalesce(sum(mtpa) filter (where run_id = %(old)s), 0) as old_mtpa,
        coalesce(sum(mtpa) filter (where run_id = %(new)s), 0) as new_mtpa
    from amount
    where run_id in (%(old)s, %(new)s)
    group by what, id, year
)
select * from pair where abs(new_mtpa - old_mtpa) > 1e-6 order by what, place, year;

-- name: years
select * from report.compare_years(%(old)s, %(new)s);

-- name: routes
select
    d.change, coalesce(a.name, a.node_id) as one_end, coalesce(z.name, z.node_id) as other_end, d.length_km,
    d.old_capacity_mtpa, d.new_capacity_mtpa, d.old_year, d.new_year, d.run_id, d.pipe_id
from report.compare_routes(%(old)s, %(new)s, %(within_km)s) d
join report.candidates c using (run_id, pipe_id)
join report.nodes a on (a.run_id, a.node_id) = (d.run_id, c.from_node)
join report.nodes z on (z.run_id, z.node_id) = (d.run_id, c.to_node)
where c.run_id in (%(old)s, %(new)s)
order by d.change, d.length_km desc;

-- name: design
-- A run without hydraulics has no design, and null in its column.
with amount (run_id, place, what, diameter_in, year, value) as (
    select run_id, 1, 'pipe km', commercial_diameter_in, null::integer, length_km
    from report.builds
    where run_id in (%(old)s, %(new)s) and wall_mm is not null
    union all
    select p.run_id, measure.place, measure.what, null, p.year, measure.value
    from report.pumps p
    cross join lateral (values (2, 'pump stations', 1), (3, 'pump MW', p.power_mw)) as measure (place, what, value)
    where p.run_id in (%(old)s, %(new)s)
),
designed as (select run_id, 0 as zero from report.runs where designed_cost is not null),
pair as (
    select
        place, what, diameter_in, year,
        coalesce(sum(value) filter (where run_id = %(old)s), (select zero from designed where run_id = %(old)s)) as old_value,
        coalesce(sum(value) filter (where run_id = %(new)s), (select zero from designed where run_id = %(new)s)) as new_value
    from amount
    group by place, what, diameter_in, year
)
select what, diameter_in, year, old_value, new_value
from pair
where coalesce(abs(new_value - old_value) > 1e-6, true)
order by place, diameter_in, year;

-- name: prune
select result.prune(%(run_ids)s::integer[]);

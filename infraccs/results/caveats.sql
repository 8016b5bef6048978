-- These read only `report`, so that a reader's login can make the page.

-- name: built
select coalesce(sum(investment), 0) as investment from report.builds where run_id = %(run_id)s;

-- name: too_wide
-- With hydraulics, the sizes are the design's own. A network file has no keys to set.
with setting as materialized (select key, value from report.settings where run_id = %(run_id)s)
select
    count(*) as pipes, max(diameter_m) as diameter_m, sum(investment) as investment,
    (
        select jsonb_object_agg(split_part(key, '.', 2), value::jsonb) from setting
        where key in ('pipelines.diameters_in', 'pipelines.friction_factor', 'pipelines.density_kg_m3', 'pipelines.pressure_drop_bar_km')
    ) as sizing,
    exists (select from setting where key = 'sources.file') as is_study
from report.builds
where run_id = %(run_id)s and diameter_m is not null and commercial_diameter_in is null
    and not exists (select from setting where (key, value) = ('hydraulics.enabled', 'true'))
having count(*) > 0;

-- name: restricted
with node as materialized (select node_id, coalesce(name, node_id) as name from report.nodes where run_id = %(run_id)s),
route as materialized (select pipe_id, from_node, to_node from report.candidates where run_id = %(run_id)s)
select r.reason, r.max_mtpa = 0 as is_closed, array_agg(a.name || ' – ' || z.name order by a.name, z.name) as names
from report.restricted_routes r
join route using (pipe_id)
join node a on a.node_id = route.from_node
join node z on z.node_id = route.to_node
where r.run_id = %(run_id)s
group by 1, 2
order by 1, 2;

-- name: transport
-- A haul is the pipelines' tonne-km over the tonnes that enter them. Each year of the study counts alike.
with flow as materialized (
    select f.year, f.from_node, f.to_node, f.flow_mtpa, f.length_km, coalesce(sea.length_km, 0) as sea_km
    from report.flows f
    left join (select * from report.candidate_terrain where run_id = %(run_id)s and terrain = 'offshore') as sea using (pipe_id)
    where f.run_id = %(run_id)s and f.mode in (select mode from model.modes where is_new_pipe)
),
entering as (
    select greatest(sum(mtpa), 0) as mtpa, greatest(sum(mtpa) filter (where sea_km > 0), 0) as sea_mtpa
    from flow cross join lateral (values (from_node, flow_mtpa), (to_node, -flow_mtpa)) as ends (node_id, mtpa)
    group by year, node_id
)
select
    (select sum(in_objective) from report.costs where run_id = %(run_id)s and part = 'transport') as cost,
    sum(abs(flow_mtpa) * length_km) / nullif((select sum(mtpa) from entering), 0) as haul_km,
    sum(abs(flow_mtpa) * sea_km) / nullif((select sum(sea_mtpa) from entering), 0) as sea_haul_km
from flow;

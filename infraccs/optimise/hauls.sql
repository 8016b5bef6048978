-- name: nodes
-- In Mt/y, as means over the years.
with step as (
    select year, place, span / sum(span) over () as share, sum(span) over () as all_years
    from unnest(%(years)s::integer[], %(spans)s::float8[]) with ordinality as s (year, span, place)
),
rates as (
    select node_id, sum(capture_mtpa * share) as given, sum(injectivity_mtpa * share) as injectivity
    from stage.node_years join step using (year)
    where output_id = %(nodes_id)s
    group by node_id
),
plants as (
    select node_id, sum(max_mtpa[place] * share) as potential from stage.plants, step where output_id = %(nodes_id)s group by node_id
)
select
    node_id, coalesce(given, 0) as given, coalesce(potential, 0) as potential,
    least(coalesce(injectivity, 0), capacity_mt / (select max(all_years) from step)) as room
from stage.nodes
left join rates using (node_id)
left join plants using (node_id)
where output_id in (%(nodes_id)s, %(candidates_id)s)
order by position;

-- name: routes
select c.from_node, c.to_node, c.length_km, c.effective_km, coalesce(sea.length_km, 0) as sea_km
from stage.candidates c
left join stage.candidate_km sea on (sea.output_id, sea.pipe_id, sea.aspect, sea.name) = (c.output_id, c.pipe_id, 'terrain', 'offshore')
where c.output_id = %(candidates_id)s and c.mode in (select mode from model.modes where is_new_pipe)
order by c.position;

-- name: target
-- The region's, or the countries' together if that is more.
select greatest(sum(mean) filter (where country = '**'), sum(mean) filter (where country <> '**'))
from stage.targets
cross join lateral (select sum(mtpa * span) / sum(span) as mean from unnest(target_mtpa, %(spans)s::float8[]) as s (mtpa, span)) as over_years
where output_id = %(nodes_id)s;

-- Each column has the name that it has in the model's table.

-- name: parameters
select * from model.parameters where problem_id = %(problem_id)s;

-- name: years
select year, span_years, capital_weight, yearly_weight, coalesce(price_per_t, 0) as price_per_t
from model.years
where problem_id = %(problem_id)s
order by year;

-- name: nodes
with rates as (
    select node_id, array_agg(capture_mtpa order by year) as capture_mtpa, array_agg(injectivity_mtpa order by year) as injectivity_mtpa
    from model.node_years
    where problem_id = %(problem_id)s
    group by node_id
)
select n.node_id, n.name, n.kind, n.country, ST_X(n.geom) as longitude, ST_Y(n.geom) as latitude, n.capacity_mt, rates.capture_mtpa, rates.injectivity_mtpa
from model.nodes n
join rates using (node_id)
where n.problem_id = %(problem_id)s
order by n.position;

-- name: links
with link as materialized (select * from model.links where problem_id = %(problem_id)s)
select
    link.*, p.mode, p.from_node, p.to_node, p.length_km, p.effective_km, p.first_year,
    case link.piece when 1 then p.forced_mtpa else 0 end as forced_mtpa, coalesce(p.forced_by, p.first_year) as forced_by
from model.pipes p
join link using (pipe_id)
where p.problem_id = %(problem_id)s
order by p.position, link.piece;

-- name: crossings
select pipe_id, country, length_share, cost_share
from model.pipe_countries
where problem_id = %(problem_id)s and country is not null
order by pipe_id collate "C", country collate "C";

-- name: plants
select *, coalesce(last_year, 'infinity'::float8) as closes_after
from model.plants
where problem_id = %(problem_id)s
order by site_id collate "C";

-- name: stores
select * from model.stores where problem_id = %(problem_id)s order by site_id collate "C";

-- name: targets
select country, target_mtpa from model.targets where problem_id = %(problem_id)s order by country;

-- name: limits
select * from model.limits where problem_id = %(problem_id)s order by position;

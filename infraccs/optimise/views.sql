-- name: parameters
select * from model.parameters where problem_id = %(problem_id)s;

-- name: years
select year, span_years, capital_weight, yearly_weight, coalesce(price_per_t, 0) as price_per_t
from model.years
where problem_id = %(problem_id)s
order by year;

-- name: nodes
select node_id, country, capacity_mt from model.nodes where problem_id = %(problem_id)s order by position;

-- name: node_years
select y.capture_mtpa, y.injectivity_mtpa
from model.node_years y
join model.nodes n using (problem_id, node_id)
where problem_id = %(problem_id)s
order by n.position, y.year;

-- name: links
with link as materialized (select * from model.links where problem_id = %(problem_id)s)
select
    link.*, link.min_mtpa as least_mtpa, link.max_mtpa as most_mtpa, p.mode, p.from_node, p.to_node, p.effective_km, p.first_year,
    case link.piece when 1 then p.forced_mtpa else 0 end as forced_mtpa, coalesce(p.forced_by, p.first_year) as forced_by
from model.pipes p
join link using (pipe_id)
where p.problem_id = %(problem_id)s
order by p.position, link.piece;

-- name: plants
select site_id, node_id, max_mtpa as most_mtpa, capital_cost, fixed_cost, cost_per_t, coalesce(last_year, 'infinity'::float8) as last_year
from model.plants
where problem_id = %(problem_id)s
order by site_id collate "C";

-- name: stores
select
    site_id, node_id, max_mtpa as most_mtpa, capital_cost, fixed_cost, cost_per_t, capacity_mt, credit_per_t,
    coalesce(well_rate_mtpa, 'infinity') as well_rate_mtpa, well_cost, well_fixed_cost
from model.stores
where problem_id = %(problem_id)s
order by site_id collate "C";

-- name: targets
select country, target_mtpa from model.targets where problem_id = %(problem_id)s order by country;

-- name: forced_too_early
select coalesce(a.name, a.node_id) as start, coalesce(z.name, z.node_id) as finish, p.first_year, due.year as forced_by
from model.pipes p
join model.nodes a on (a.problem_id, a.node_id) = (p.problem_id, p.from_node)
join model.nodes z on (z.problem_id, z.node_id) = (p.problem_id, p.to_node)
cross join lateral (select coalesce(p.forced_by, max(y.year)) as year from model.years y where y.problem_id = p.problem_id) as due
where p.problem_id = %(output_id)s and p.forced_mtpa > 0 and not exists (
    select from model.years y where y.problem_id = p.problem_id and y.year between p.first_year and due.year
);

-- name: limits_on_absent_countries
-- A country without a node still counts for the pipes that cross it.
select l.position, l.name, array_agg(named.country order by named.country) as countries
from model.limits l
cross join unnest(l.countries) as named (country)
where l.problem_id = %(output_id)s
    and not exists (select from model.nodes n where (n.problem_id, n.country) = (l.problem_id, named.country))
    and not (l.quantity in ('investment', 'pipeline_km') and exists (
        select from model.pipe_countries c where (c.problem_id, c.country) = (l.problem_id, named.country)
    ))
group by l.position, l.name
order by l.position;

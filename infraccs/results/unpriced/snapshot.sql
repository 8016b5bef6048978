-- name: run
select
    r.run_id, r.sites_id, r.rates_id, r.clusters_id, r.surface_id, r.problem_id, p.nodes_id, p.candidates_id, p.years,
    array(select span_years from model.years y where y.problem_id = r.problem_id order by year) as span_years,
    coalesce((r.settings #>> '{capture, scale}')::double precision, 1) as scale,
    coalesce((r.settings #>> '{capture, min_node_mtpa}')::double precision, 0) as min_node_mtpa,
    coalesce((nodes.details ->> 'stores')::integer > 0, false) as storage_has_costs
from result.runs r
join stage.problems p on p.output_id = r.problem_id
join stage.outputs nodes on nodes.output_id = p.nodes_id
where r.run_id = %(run_id)s;

-- name: nodes
-- A project stands at its node, and is no part of what the node's sites capture.
select
    n.node_id, ST_X(n.geom) as longitude, ST_Y(n.geom) as latitude, n.capacity_mt,
    array_agg(y.captured_mtpa order by y.year) as captured_mtpa,
    array_agg(y.unstored_mtpa order by y.year) as unstored_mtpa,
    array_agg(y.stored_mtpa order by y.year) as stored_mtpa,
    array_agg(y.injectivity_mtpa order by y.year) as injectivity_mtpa,
    array_agg(
        (
            select %(scale)s * coalesce(sum(p.capture_mtpa), 0) from stage.projects p
            where p.output_id = %(rates_id)s and p.name = n.name and p.geom::bytea = n.geom::bytea and p.year <= y.year
        )
        order by y.year
    ) as project_mtpa
from model.nodes n
join (select * from report.node_years where run_id = %(run_id)s) as y using (node_id)
where n.problem_id = %(problem_id)s
group by n.node_id, n.position, n.geom, n.capacity_mt
order by n.position;

-- name: sites
select
    s.site_id, m.node_id, s.kind = 'source' as is_source, ST_X(s.geom) as longitude, ST_Y(s.geom) as latitude,
    coalesce(s.emissions_mtpa, s.capacity_mt, 0) as size, store.max_mtpa, store.capacity_mt
from stage.sites s
join stage.cluster_members m on m.output_id = %(clusters_id)s and (m.kind, m.site_id) = (s.kind, s.site_id)
join stage.nodes n on n.output_id = %(nodes_id)s and n.node_id = m.node_id
left join stage.stores store on store.output_id = %(nodes_id)s and store.site_id = s.site_id and s.kind <> 'source'
where s.output_id = %(sites_id)s
order by s.kind, s.site_id collate "C";

-- name: site_rates
-- Where the run knows them site by site.
select true as is_source, subject as site_id, year, rate_mtpa as mtpa
from stage.rates where output_id = %(rates_id)s and role = 'capture.by_site'
union all
select true, site_id, year, capture_mtpa from stage.whole_plants where output_id = %(nodes_id)s
union all
select true, site_id, year, captured_mtpa from result.plants where run_id = %(run_id)s
union all
select false, site_id, year, stored_mtpa from result.stores where run_id = %(run_id)s;

-- name: routes
select
    c.from_node, c.to_node, c.length_km, c.effective_km, ST_AsBinary(c.geom) as wkb,
    array_agg(coalesce(f.flow_mtpa, 0) order by y.year) as flow_mtpa
from stage.candidates c
cross join unnest(%(years)s::integer[]) as y (year)
left join result.flows f on (f.run_id, f.pipe_id, f.year) = (%(run_id)s, c.pipe_id, y.year)
where c.output_id = %(candidates_id)s and c.mode in (select mode from model.modes where is_new_pipe)
    and c.pipe_id in (select pipe_id from result.flows where run_id = %(run_id)s and flow_mtpa <> 0)
group by c.output_id, c.pipe_id
order by c.position;

-- name: prices
select * from stage.prices where output_id = %(problem_id)s and mode in (select mode from model.modes where is_new_pipe) order by piece;

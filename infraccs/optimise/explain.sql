-- name: pipes
-- Each year is that until which one rule holds the route back, or 0.
select
    m.pipe_id, m.name, m.cross_border, coalesce(c.first_year, line.first_year, 0) as own_year,
    coalesce(case when m.cross_border then p.cross_border_from end, 0) as ban_year,
    coalesce(m.mode_first_year, 0) as mode_year
from model.pipes m
join stage.problems p on p.output_id = m.problem_id
join stage.candidates c on (c.output_id, c.pipe_id) = (p.candidates_id, m.pipe_id)
left join stage.lines line on (line.output_id, line.line_id) = (p.lines_id, c.line_id)
where m.problem_id = %(problem_id)s;

-- name: sinks
-- A study's sinks, largest first. The nodes' output records the fingerprints of its sites, rates and clusters.
select m.node_id, s.site_id, s.first_year, count(*) over (partition by m.node_id) > 1 as shares_node,
    model.may_store(s.kind, s.offshore, array(select jsonb_array_elements_text(nodes.inputs #> '{storage,exclude}'))) as may_store
from stage.problems p
join stage.outputs nodes on nodes.output_id = p.nodes_id
join stage.outputs sites on sites.fingerprint = nodes.inputs #>> '{from,0}'
join stage.outputs clusters on clusters.fingerprint = nodes.inputs #>> '{from,2}'
join stage.sites s on s.output_id = sites.output_id and s.kind <> 'source'
join stage.cluster_members m on (m.output_id, m.kind, m.site_id) = (clusters.output_id, s.kind, s.site_id)
where p.output_id = %(problem_id)s
order by s.capacity_mt desc, s.site_id collate "C";

-- name: stores
-- Also where the model sees only their nodes' sums.
select s.site_id, s.node_id, s.max_mtpa, s.capacity_mt
from stage.problems p
join stage.stores s on s.output_id = p.nodes_id
where p.output_id = %(problem_id)s
order by s.site_id collate "C";

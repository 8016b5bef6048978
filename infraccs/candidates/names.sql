-- name: names
select alias, n.position, n.node_id
from stage.nodes n
cross join unnest(array[n.node_id, n.name]) as alias
where n.output_id = %(nodes_id)s and alias is not null
union
select alias, n.position, n.node_id
from stage.sites s
join stage.cluster_members m on m.output_id = %(clusters_id)s and (m.kind, m.site_id) = (s.kind, s.site_id)
join stage.nodes n on n.output_id = %(nodes_id)s and n.node_id = m.node_id
cross join unnest(array[s.site_id, s.name]) as alias
where s.output_id = %(sites_id)s and alias is not null;

-- name: sites
select distinct n.position - 1 as node, ST_X(s.geom) as longitude, ST_Y(s.geom) as latitude
from stage.sites s
join stage.cluster_members m on m.output_id = %(clusters_id)s and (m.kind, m.site_id) = (s.kind, s.site_id)
join stage.nodes n on n.output_id = %(nodes_id)s and n.node_id = m.node_id
where s.output_id = %(sites_id)s
order by 1, 2, 3;

-- name: stores_at_sea
select node_id from stage.nodes where output_id = %(nodes_id)s and offshore and kind <> 'source' order by position;

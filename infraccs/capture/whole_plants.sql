-- These read the temporary table `site` of nodes.sql.

-- name: plants
select site_id, node_id, country, max_mtpa from site where kind = 'source' order by site_id collate "C";

-- name: named_nodes
select distinct node_id from site where array[node_id, site_id, name] && %(names)s::text[];

-- name: prepare
create temporary table if not exists spurs (source integer, target integer, cost double precision, country text)
on commit drop;
create temporary table if not exists corridor (like spurs) on commit drop;
create temporary table if not exists wanted (source integer, target integer) on commit drop;

-- name: clear_spurs
truncate pg_temp.spurs;

-- name: clear_corridor
truncate pg_temp.corridor;

-- name: clear_wanted
truncate pg_temp.wanted;

-- name: paths
select vertices
from stage.least_cost_paths(%(graph_id)s, %(country)s, %(first)s, %(last)s, %(columns)s, %(doubt)s)
order by source desc, target desc;

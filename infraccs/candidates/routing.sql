-- name: prepare
create temporary table spurs (source integer, target integer, cost double precision, country text) on commit drop;
create temporary table wanted (source integer, target integer) on commit drop;

-- name: clear
truncate pg_temp.wanted;

-- name: paths
select cost, vertices
from stage.least_cost_paths(%(graph_id)s, %(country)s, %(first)s, %(last)s, %(columns)s)
order by source desc, target desc;

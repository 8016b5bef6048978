-- name: nodes
select node_id, name, kind, country, offshore, ST_X(geom) as longitude, ST_Y(geom) as latitude
from stage.nodes
where output_id = %(nodes_id)s
order by position;

-- name: lines
select line_id, name, first_year, effective_km, tie_in_km, ST_AsBinary(geom) as wkb
from stage.lines
where output_id = %(lines_id)s
order by line_id::integer;

-- name: shapes
select ST_AsBinary(ST_Segmentize(part.geom, %(longest)s)) as wkb
from (select %(box)s::double precision[] as edges) as given
cross join ST_MakeEnvelope(edges[1], edges[2], edges[3], edges[4], 4326) as box
join stage.shapes s on s.output_id = %(output_id)s and s.geom && box
cross join ST_Dump(case when s.geom @ box then s.geom else ST_Intersection(s.geom, box) end) as part
order by s.part, part.path;

-- name: land
select b.country, ST_AsBinary(ST_Segmentize(part.geom, %(longest)s)) as wkb
from (select %(box)s::double precision[] as edges) as given
cross join ST_MakeEnvelope(edges[1], edges[2], edges[3], edges[4], 4326) as box
join stage.borders b on b.output_id = %(output_id)s and b.geom && box
cross join ST_Dump(case when b.geom @ box then b.geom else ST_CollectionExtract(ST_Intersection(b.geom, box), 3) end) as part
order by b.part, part.path;

-- name: sites
-- After the id, the columns are the arguments of cluster_sites. Ordered by place: the file's order must not matter.
select site_id, ST_X(geom) as longitude, ST_Y(geom) as latitude, coalesce(emissions_mtpa, capacity_mt) as size, kind, country, offshore
from stage.sites
where output_id = %(sites_id)s and left_out is null
order by longitude, latitude, size, kind, site_id collate "C";

-- name: borders
select country, ST_AsBinary(geom) from stage.borders where output_id = %(borders_id)s;

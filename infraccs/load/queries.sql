-- name: read_only
set local transaction_read_only = on;

-- name: spatial_types
select oid from pg_type where typname in ('geometry', 'geography');

-- name: describe
-- The line breaks keep a comment at the end of the user's query from swallowing the bracket.
select * from (
    {query}
) q limit 0;

-- name: rows
select * from (
    {query}
) q limit {max_rows};

-- name: rows_with_points
-- Geometry with no stated system is taken as longitude and latitude.
select q.*, st_x(p.point), st_y(p.point), st_srid(inside.point)
from (
    {query}
) q
cross join lateral (select st_pointonsurface(st_makevalid(q.{shape}::geometry)) as point) inside
cross join lateral (
    select case when st_srid(inside.point) = 0 then inside.point else st_transform(inside.point, 4326) end as point
) p
limit {max_rows};

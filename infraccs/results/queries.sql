-- name: geometry_types
select oid from pg_type where typname in ('geometry', 'geography');

-- These read only `report`, so that a reader's login can make the page.

-- name: built
select coalesce(sum(investment), 0) as investment from report.builds where run_id = %(run_id)s;

-- name: too_wide
-- With hydraulics, the sizes are the design's own. A network file has no keys to set.
with setting as materialized (select key, value from report.settings where run_id = %(run_id)s)
select
    count(*) as pipes, max(diameter_m) as diameter_m, sum(investment) as investment,
    (
        select jsonb_object_agg(split_part(key, '.', 2), value::jsonb) from setting
        where key in ('pipelines.diameters_in', 'pipelines.friction_factor', 'pipelines.density_kg_m3', 'pipelines.pressure_drop_bar_km')
    ) as sizing,
    exists (select from setting where key = 'sources.file') as is_study
from report.builds
where run_id = %(run_id)s and diameter_m is not null and commercial_diameter_in is null
    and not exists (select from setting where (key, value) = ('hydraulics.enabled', 'true'))
having count(*) > 0;

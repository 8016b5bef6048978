-- name: record
-- study_file is empty for a study that came from Python and cannot be read again.
-- passed_over is set once: the file's other scenarios that the user has not loaded so far.
insert into input.scenarios (
    study, scenario, settings, datasets, maps, bounds, study_file, host, overrides, in_sweep, passed_over
)
values (
    %(study)s, %(scenario)s, %(settings)s, %(datasets)s, %(maps)s, %(bounds)s, %(study_file)s, %(host)s, %(overrides)s,
    %(in_sweep)s,
    array(select unnest(%(not_chosen)s::text[]) except select scenario from input.scenarios where study = %(study)s)
)
on conflict (study, scenario) do update
set (settings, datasets, maps, bounds, study_file, host, overrides, in_sweep, loaded_at) = (
    excluded.settings, excluded.datasets, excluded.maps, excluded.bounds, excluded.study_file, excluded.host,
    excluded.overrides, excluded.in_sweep, excluded.loaded_at
);

-- name: forget_others
delete from input.scenarios where study = %(study)s and scenario <> all(%(names)s) and not in_sweep;

-- name: read
select * from input.scenarios where (study, scenario) = (%(study)s, %(scenario)s);

-- name: refit
update input.scenarios set maps = %(maps)s, bounds = %(bounds)s where (study, scenario) = (%(study)s, %(scenario)s);

-- name: places
select
    ST_X(geom) as longitude, ST_Y(geom) as latitude,
    case kind when 'source' then 'sources.file' else 'sinks.file' end as role, coalesce(name, site_id) as label
from input.sites_of(%(sources)s, %(sinks)s, %(borders)s, %(bounds)s, %(countries)s, %(sectors)s)
where left_out is null
union all
select ST_X(geom), ST_Y(geom), 'capture.projects', name
from input.projects_of(%(projects)s, %(borders)s, %(bounds)s, %(countries)s)
where left_out is null;

-- name: stated_countries
select country, ST_X(geom), ST_Y(geom) from {table} where dataset_id = %(dataset_id)s and country is not null;

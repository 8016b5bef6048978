-- name: record
insert into input.scenarios (study, scenario, settings, datasets, maps, bounds)
values (%(study)s, %(scenario)s, %(settings)s, %(datasets)s, %(maps)s, %(bounds)s)
on conflict (study, scenario) do update
set (settings, datasets, maps, bounds, loaded_at)
    = (excluded.settings, excluded.datasets, excluded.maps, excluded.bounds, excluded.loaded_at);

-- name: places
select ST_X(geom), ST_Y(geom)
from input.sites_of(%(sources)s, %(sinks)s, %(borders)s, %(bounds)s, %(countries)s, %(sectors)s)
where left_out is null
union all
select ST_X(geom), ST_Y(geom)
from input.projects_of(%(projects)s, %(borders)s, %(bounds)s, %(countries)s)
where left_out is null;

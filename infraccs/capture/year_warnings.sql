-- name: sources
-- The largest come first, since a warning names only a few. One that captures in no step is no plant.
select
    coalesce(nullif(s.name, s.site_id) || ' (' || s.site_id || ')', s.site_id) as title, s.first_year, s.last_year,
    p.site_id is not null
        or exists (select from stage.whole_plants w where (w.output_id, w.site_id) = (%(nodes_id)s, s.site_id)) as is_plant
from stage.sites s
left join stage.plants p on (p.output_id, p.site_id) = (%(nodes_id)s, s.site_id)
where s.output_id = %(sites_id)s and s.kind = 'source' and s.left_out is null and num_nonnulls(s.first_year, s.last_year) > 0
order by s.emissions_mtpa desc, s.site_id collate "C";

-- name: sinks
select coalesce(nullif(name, site_id) || ' (' || site_id || ')', site_id) as title, first_year
from stage.sites
where output_id = %(sites_id)s and left_out is null and first_year is not null and model.may_store(kind, offshore, %(exclude)s::text[])
order by capacity_mt desc, site_id collate "C";

-- name: projects
select name, year from stage.projects where output_id = %(rates_id)s order by capture_mtpa desc, name collate "C";

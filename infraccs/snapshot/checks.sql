-- name: sites
select
    coalesce(array_agg(distinct sector) filter (where sector is not null), '{}') as sectors,
    count(*) filter (where kind = 'source' and left_out is null) as sources,
    count(*) filter (where kind <> 'source' and left_out is null) as sinks,
    array_agg(distinct left_out) filter (where kind = 'source') as source_reasons,
    array_agg(distinct left_out) filter (where kind <> 'source') as sink_reasons,
    (select count(*) from seen_projects where left_out is null) as projects,
    array(
        select coalesce(name, site_id) from seen_sites where (ST_X(geom), ST_Y(geom)) = (0, 0)
        union all
        select name from seen_projects where (ST_X(geom), ST_Y(geom)) = (0, 0)
        order by 1
    ) as at_zero
from seen_sites;

-- name: sectors_and_groups
select
    array_remove(array_agg(distinct sector order by sector), null) as sectors,
    array_remove(array_agg(distinct "group" order by "group"), null) as groups
from seen_sites
where left_out is null and (kind = 'source') = %(of_sources)s;

-- name: missing_years
with gap as (
    select
        wanted.role, coalesce(r.subject, 'any row') as subject,
        array(select unnest(%(years)s::integer[]) except select unnest(array_agg(r.year)) order by 1) as years
    from unnest(%(roles)s::text[]) as wanted (role)
    left join seen_rates r using (role)
    group by wanted.role, r.subject
    having bool_or(r.left_out) is not true
)
select role, years, array_agg(subject order by subject) as subjects
from gap
where years <> '{}'
group by role, years
order by role, years;

-- name: unknown_sites
select r.role, owner.site_role, array_agg(distinct r.subject) as subjects
from seen_rates r
join (values ('capture.by_site', 'sources.file', true), ('storage.injectivity', 'sinks.file', false))
    as owner (role, site_role, of_sources) using (role)
where not exists (select from seen_sites s where s.site_id = r.subject and (s.kind = 'source') = owner.of_sources)
group by 1, 2;

-- name: left_out
select role, array_agg(distinct subject) as subjects from seen_rates where left_out and rate_mtpa > 0 group by role
union all
select 'capture.projects', array_agg(name order by name) from seen_projects where left_out is not null having count(*) > 0;

-- name: near_borders
-- Sites whose country comes from the map, with the nearest other country within reach, where that would change the
-- plan: the site is left out though the other is in the region, or its CO₂ is counted by country.
with site as materialized (
    select s.name, s.site_id, s.kind = 'source' as is_source, s.country, s.left_out, s.geom,
        case s.kind when 'source' then 'sources.file' else 'sinks.file' end as role
    from seen_sites s
    where (s.kind = 'source', s.site_id) in (
        select true, site_id from input.sources where dataset_id = %(sources)s and country is null
        union all
        select false, site_id from input.sinks where dataset_id = %(sinks)s and country is null
    )
    and s.kind <> 'coal' and (s.kind <> 'source' or (coalesce(s.sector, '') <> all(%(sectors)s::text[])) is not true)
    union all
    select p.name, p.name, true, p.country, p.left_out, p.geom, 'capture.projects'
    from seen_projects p
    where p.name in (select name from input.projects where dataset_id = %(projects)s and country is null)
)
select site.role, coalesce(site.name, site.site_id) as name, site.country, site.left_out is not null as left_out,
    near.country as neighbour
from site
cross join lateral (
    select ST_Expand(site.geom, reach / greatest(cosd(ST_Y(site.geom)), 0.01), reach) as box
    from (values (%(metres)s / 100e3)) as degrees (reach)
) as around
cross join lateral (
    select b.country
    from stage.borders b
    cross join lateral ST_Distance(ST_ClipByBox2D(b.geom, around.box)::geography, site.geom::geography) as metres
    where b.output_id = %(borders)s and b.geom && around.box and b.country <> site.country and metres <= %(metres)s
        and (b.country <> all(%(countries)s::text[])) is not true
    order by metres, b.country
    limit 1
) as near
where site.left_out = 'outside region.countries' or (site.left_out is null and site.is_source and %(by_country)s)
order by 1, 2;

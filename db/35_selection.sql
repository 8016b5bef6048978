-- Which sites and projects a scenario uses, with what the map adds to them.

create or replace function input.why_outside(place geometry, country text, bounds double precision[], countries text[])
returns text language sql immutable parallel safe
return case
    when bounds is not null and not stage.within_bounds(place, bounds) then 'outside region.bounds'
    when country <> all(countries) then 'outside region.countries'
end;

comment on function input.why_outside is 'Why a place is not in the region; null if it is. Null arguments set no limit.';

create or replace function input.country_of(stated text, place geometry, borders_id integer, countries text[])
returns text language sql stable parallel safe
return coalesce(stated, stage.country_at(borders_id, place), stage.nearest_country(borders_id, place, countries), 'ZZ');

comment on function input.country_of is 'The stated country, else the one on the map, else the region''s nearest.';

create or replace function input.sites_of(
    sources_id integer, sinks_id integer, borders_id integer, bounds double precision[], countries text[], sectors text[]
) returns table (
    site_id text, kind text, name text, country text, offshore boolean, sector text, emissions_mtpa double precision,
    capacity_mt double precision, injectivity_mtpa double precision, left_out text, geom geometry
) language sql stable parallel safe
begin atomic
    with site as materialized (
        select
            s.site_id, 'source' as kind, s.name, input.country_of(s.country, s.geom, borders_id, countries) as country,
            false as offshore, s.sector, s.emissions_mtpa, null::double precision as capacity_mt,
            null::double precision as injectivity_mtpa, s.geom
        from input.sources s
        where s.dataset_id = sources_id
        union all
        select
            s.site_id, s.kind, s.name, input.country_of(s.country, s.geom, borders_id, countries),
            coalesce(s.offshore, stage.country_at(borders_id, s.geom) is null), null, null, s.capacity_mt,
            s.injectivity_mtpa, s.geom
        from input.sinks s
        where s.dataset_id = sinks_id
    )
    select
        site_id, kind, name, country, offshore, sector, emissions_mtpa, capacity_mt, injectivity_mtpa,
        coalesce(
            input.why_outside(geom, country, bounds, countries),
            case
                when kind = 'coal' then 'coal field'
                when kind = 'source' and coalesce(sector, '') <> all(sectors) then 'not in sources.sectors'
            end
        ),
        geom
    from site;
end;

comment on function input.sites_of is 'All sources and sinks of two datasets, with the reason for each that is left out.';

create or replace function input.projects_of(
    projects_id integer, borders_id integer, bounds double precision[], countries text[]
) returns table (name text, country text, year integer, capture_mtpa double precision, left_out text, geom geometry)
language sql stable parallel safe
begin atomic
    select p.name, c.country, p.year, p.capture_mtpa, input.why_outside(p.geom, c.country, bounds, countries), p.geom
    from input.projects p
    cross join input.country_of(p.country, p.geom, borders_id, countries) as c (country)
    where p.dataset_id = projects_id;
end;

comment on function input.projects_of is 'The projects of a dataset, with the reason for each that is left out.';

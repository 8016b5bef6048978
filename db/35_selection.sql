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

create or replace function input.site_digest(site jsonb) returns bytea
language sql stable parallel safe
return sha256(convert_to(jsonb_strip_nulls(site - 'dataset_id' - 'study')::text, 'UTF8'));

comment on function input.site_digest is 'Tells whether a site was edited, without asking the map where it lies.';

create or replace function input.sites_of(
    sources_id integer, sinks_id integer, borders_id integer, bounds double precision[], countries text[], sectors text[],
    only_ids text[] default null
) returns table (
    site_id text, kind text, name text, country text, offshore boolean, sector text, emissions_mtpa double precision,
    capacity_mt double precision, injectivity_mtpa double precision, left_out text, geom geometry, row_digest bytea,
    first_year integer, last_year integer, max_capture_mtpa double precision, capital_cost double precision,
    fixed_cost double precision, cost_per_t double precision, credit_per_t double precision,
    well_rate_mtpa double precision, well_cost double precision, well_fixed_cost double precision, "group" text
) language sql stable parallel safe
begin atomic
    with given as (
        select
            s.site_id, 'source' as kind, s.name, s.country as stated_country,
            false as stated_offshore, s.sector, s.emissions_mtpa, null::double precision as capacity_mt,
            null::double precision as injectivity_mtpa, s.geom,
            input.site_digest(stage.row_json(s, stage.place_json(s.geom))) as row_digest,
            s.first_year, s.last_year, s.max_capture_mtpa, s.capital_cost, s.fixed_cost, s.cost_per_t,
            null::double precision as credit_per_t, null::double precision as well_rate_mtpa,
            null::double precision as well_cost, null::double precision as well_fixed_cost, s."group"
        from input.sources s
        where s.dataset_id = sources_id and (only_ids is null or s.site_id = any(only_ids))
        union all
        select
            s.site_id, s.kind, s.name, s.country, s.offshore, null, null, s.capacity_mt,
            s.injectivity_mtpa, s.geom, input.site_digest(stage.row_json(s, stage.place_json(s.geom))),
            s.first_year, null, null, s.capital_cost,
            s.fixed_cost, s.cost_per_t, s.credit_per_t, s.well_rate_mtpa, s.well_cost, s.well_fixed_cost, s."group"
        from input.sinks s
        where s.dataset_id = sinks_id and (only_ids is null or s.site_id = any(only_ids))
    ),
    numbered as materialized (select row_number() over () as number, * from given),
    -- The map is asked only about what a site does not state.
    asked as materialized (
        select
            array_agg(stated_country order by number) as stated,
            array_agg(case when stated_country is null or stated_offshore is null then geom end order by number) as places
        from numbered
    ),
    on_land as materialized (
        select place.*
        from asked
        cross join unnest(stated, places, stage.countries_at(borders_id, places)) with ordinality as place (stated, geom, land, number)
    ),
    on_map as (
        select place.*
        from (
            select
                array_agg(land order by number) as lands,
                array_agg(case when stated is null and land is null then geom end order by number) as at_sea
            from on_land
        ) as lists
        cross join unnest(lands, stage.nearest_countries(borders_id, at_sea, countries)) with ordinality as place (land, nearest, number)
    ),
    -- Both sides have every site. A full join is never a nested loop, which new rows without statistics would get.
    site as (
        select *, coalesce(stated_country, land, nearest, 'ZZ') as country, coalesce(stated_offshore, land is null) as offshore
        from numbered
        full join on_map using (number)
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
        geom, row_digest, first_year, last_year, max_capture_mtpa, capital_cost, fixed_cost, cost_per_t, credit_per_t, well_rate_mtpa,
        well_cost, well_fixed_cost, "group"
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

create or replace function input.rates_of(datasets jsonb, countries text[], years integer[])
returns table (role text, subject text, year integer, rate_mtpa double precision, is_outside boolean, of_sources boolean)
language sql stable parallel safe
begin atomic
    select d.key, r.subject, r.year, r.rate_mtpa, r.is_outside, r.of_sources
    from jsonb_each_text(datasets) as d
    join (
        select dataset_id, country, year, capture_mtpa, coalesce(country <> all(countries), false), null::boolean
        from input.country_capture
        union all
        select dataset_id, site_id, year, capture_mtpa, false, true from input.site_capture
        union all
        select dataset_id, site_id, year, injectivity_mtpa, false, false from input.site_injectivity
    ) as r (dataset_id, subject, year, rate_mtpa, is_outside, of_sources) on r.dataset_id = d.value::integer
    where r.year = any(years);
end;

comment on function input.rates_of is 'The yearly tables of a scenario. of_sources is null for countries, false for sinks.';

-- Which scenarios need running again. A scenario is stale if a run made now would see anything that its latest did not.

create or replace function input.texts(list jsonb) returns text[]
language sql immutable parallel safe
return case when jsonb_typeof(list) = 'array' then array(select jsonb_array_elements_text(list)) end;

comment on function input.texts is 'A list among the settings as an array; null where it is not set.';

create or replace function input.lines_digest(map_id integer) returns text
language sql stable parallel safe
return (select infraccs.rows_digest(array_agg(infraccs.row_digest(to_jsonb(l) - 'output_id'))) from stage.lines l where output_id = map_id);

comment on function input.lines_digest is 'Tells whether two files gave the same pipelines or routes; null for any other map.';

create or replace function input.changes_since(run result.runs, now input.scenarios) returns table (what text, name text)
language sql stable parallel safe
begin atomic
    with given as materialized (
        select
            (now.datasets ->> 'sources.file')::integer as sources, (now.datasets ->> 'sinks.file')::integer as sinks,
            (now.maps ->> 'region.borders')::integer as borders,
            input.texts(now.settings #> '{region, bounds}')::double precision[] as bounds,
            input.texts(now.settings #> '{region, countries}') as countries,
            case
                when coalesce(now.settings #>> '{capture, target_mtpa}', now.settings #>> '{capture, price_per_t}') is not null then null
                when now.settings @> '{"capture": {"whole_plants": true}}'
                    and coalesce(now.settings #>> '{capture, by_country}', now.settings #>> '{capture, total_mtpa}') is not null
                    then '{capital_cost, fixed_cost, cost_per_t}'::text[]
                else '{max_capture_mtpa, first_year, last_year, capital_cost, fixed_cost, cost_per_t}'::text[]
            end as unread_of_sources,
            case when not now.settings @? '$.limits[*].where.group ? (@ != null)' then '{group}'::text[] end as unread_of_sites
    ),
    seen as materialized (select kind = 'source' as is_source, * from stage.sites where output_id = run.sites_id),
    -- A digest is far slower than comparing columns, so it is for rows that differ or leave something to the map.
    -- Geometries are compared as bytes. A dump cannot name the schema of the operator behind IS DISTINCT FROM, and
    -- is restored with an empty search path.
    edited as materialized (
        select true as is_source, site_id
        from (select * from seen where is_source) as a
        full join (select * from input.sources where dataset_id = (select sources from given)) as b using (site_id)
        where case when (
            a.name, a.country, a.sector, a.emissions_mtpa, a.geom::bytea, a.max_capture_mtpa, a.first_year, a.last_year,
            a.capital_cost, a.fixed_cost, a.cost_per_t, a."group"
        ) is distinct from (
            b.name, b.country, b.sector, b.emissions_mtpa, b.geom::bytea, b.max_capture_mtpa, b.first_year, b.last_year,
            b.capital_cost, b.fixed_cost, b.cost_per_t, b."group"
        ) then a.row_digest is distinct from input.site_digest(to_jsonb(b)) end
        union all
        select false, site_id
        from (select * from seen where not is_source) as a
        full join (select * from input.sinks where dataset_id = (select sinks from given)) as b using (site_id)
        where case when (
            a.name, a.kind, a.country, a.offshore, a.capacity_mt, a.injectivity_mtpa, a.geom::bytea, a.first_year, a.capital_cost,
            a.fixed_cost, a.well_rate_mtpa, a.well_cost, a.well_fixed_cost, a.cost_per_t, a.credit_per_t, a."group"
        ) is distinct from (
            b.name, b.kind, b.country, b.offshore, b.capacity_mt, b.injectivity_mtpa, b.geom::bytea, b.first_year, b.capital_cost,
            b.fixed_cost, b.well_rate_mtpa, b.well_cost, b.well_fixed_cost, b.cost_per_t, b.credit_per_t, b."group"
        ) then a.row_digest is distinct from input.site_digest(to_jsonb(b)) end
    ),
    today as materialized (
        select s.kind = 'source' as is_source, s.*
        from given
        cross join input.sites_of(
            sources, sinks, borders, bounds, countries, input.texts(now.settings #> '{sources, sectors}'),
            (select case when count(*) < 1000 then array_agg(site_id) end from edited)  -- a long list is slower than none
        ) as s
        where exists (select from edited) and s.left_out is null
    ),
    used as (
        select is_source, site_id
        from edited
        left join (select * from seen where left_out is null) as a using (is_source, site_id)
        left join today b using (is_source, site_id)
        cross join lateral (
            select '{output_id, row_digest}'::text[] || unread_of_sites || case when is_source then unread_of_sources end as unread
            from given
        ) as columns
        where to_jsonb(a) - unread is distinct from to_jsonb(b) - unread
    )
    select 'setting', key
    from infraccs.leaves(jsonb_strip_nulls(run.settings)) as a
    full join infraccs.leaves(jsonb_strip_nulls(now.settings)) as b using (key)
    where a.value is distinct from b.value
    union
    select 'map', key
    from jsonb_each(now.maps)
    where value is distinct from run.maps -> key
        and (input.lines_digest(value::integer) = input.lines_digest((run.maps ->> key)::integer)) is not true
    union
    select case when is_source then 'source' else 'sink' end, site_id from used
    union
    select 'project', name
    from (select * from stage.projects where output_id = run.rates_id) as a
    full join (
        select p.*
        from given cross join input.projects_of((now.datasets ->> 'capture.projects')::integer, borders, bounds, countries) as p
        where p.left_out is null
    ) as b using (name)
    where (a.country, a.year, a.capture_mtpa, a.geom::bytea) is distinct from (b.country, b.year, b.capture_mtpa, b.geom::bytea)
    union
    select role, subject
    from (select * from stage.rates where output_id = run.rates_id) as a
    full join (
        select r.*
        from given cross join input.rates_of(now.datasets, countries, input.texts(now.settings -> 'years')::integer[]) as r
        where not r.is_outside and not exists (
            select from seen where (is_source, site_id) = (r.of_sources, r.subject) and left_out is not null
        )
    ) as b using (role, subject, year)
    where a.rate_mtpa is distinct from b.rate_mtpa;
end;

comment on function input.changes_since is 'The settings, maps and rows that differ between a run and its scenario. Sites that both leave out do not count, nor do the costs of given capture, nor groups unless a limit names one.';

create or replace function input.why_stale(of_study text, of_scenario text) returns text
language sql stable parallel safe security definer set search_path from current
set extra_float_digits = 1  -- the digests of rows must not depend on how a client likes its numbers
return (
    select case
        when r.run_id is null then 'It has not been run.'
        when r.status = 'interrupted' then 'Its last solve was interrupted.'
        else (
            select 'Changed: ' || string_agg(what || ' ' || array_to_string(names[:3], ', ') || coalesce(' and ' || nullif(cardinality(names[4:]), 0) || ' more', ''), '; ' order by what) || '.'
            from (select what, array_agg(name order by name) as names from input.changes_since(r, s) group by what) as change
        )
    end
    from input.scenarios s
    left join lateral (
        select * from result.runs where (study, scenario) = (s.study, s.scenario) order by version desc limit 1
    ) as latest on true
    left join result.runs r on r.run_id = latest.run_id  -- changes_since takes a row of the table itself
    where (s.study, s.scenario) = (of_study, of_scenario)
);

comment on function input.why_stale is 'Why a scenario needs running; null if it does not.';

create or replace view report.scenarios as
select
    s.study, s.scenario, stale.reason is not null as is_stale, stale.reason, r.run_id, r.version, s.loaded_at,
    nullif(s.study_file, '') as study_file, nullif(s.overrides, '{}')::text as overrides
from input.scenarios s
left join report.runs r on (r.study, r.scenario) = (s.study, s.scenario) and r.is_current
cross join input.why_stale(s.study, s.scenario) as stale (reason)
where not s.in_sweep;

comment on view report.scenarios is 'One row for each scenario of a loaded study, sweeps aside. Edits in SQL show at once; changed files once they are loaded.';
comment on column report.scenarios.is_stale is 'Whether its latest run no longer matches its settings and inputs.';
comment on column report.scenarios.reason is 'What has changed; null if it is not stale.';
comment on column report.scenarios.run_id is 'Its latest run; null if it has none.';
comment on column report.scenarios.version is 'The version of that run.';
comment on column report.scenarios.loaded_at is 'When it was last loaded.';
comment on column report.scenarios.study_file is 'The path of its study file; null if it was given as a dict or with DataFrames.';
comment on column report.scenarios.overrides is 'The keys that --set gave it, as JSON. They win over the file until it is loaded without them.';

create or replace function input.refuse_edited_settings() returns trigger
language plpgsql volatile as $$
begin
    raise exception 'the settings of a scenario cannot be edited with SQL'
        using errcode = 'feature_not_supported', hint = 'Change the study file, or use: infraccs load STUDY.toml --set KEY=VALUE';
end $$;

comment on function input.refuse_edited_settings is 'The next load would undo such an edit, and nothing would have checked it.';

create or replace trigger loaded_only before update of settings on input.scenarios for each row
when (old.settings <> new.settings and new.loaded_at <> now())
execute function input.refuse_edited_settings();

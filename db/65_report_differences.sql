-- The differences between two runs. Ids of nodes and pipes hold within one run only, so routes are matched by place.

create or replace function report.compare_settings(old_run integer, new_run integer)
returns table (key text, old_value text, new_value text) language sql stable parallel safe
begin atomic
    select key, a.value, b.value
    from (select key, value from report.settings where run_id = old_run) as a
    full join (select key, value from report.settings where run_id = new_run) as b using (key)
    where a.value is distinct from b.value
    order by key;
end;

comment on function report.compare_settings is 'One row for each study key that differs.';

create or replace function result.input_rows(of_run integer) returns table (input text, subject text, item jsonb)
language sql stable parallel safe
begin atomic
    with run as (select r.*, p.nodes_id, p.candidates_id from result.runs r join stage.problems p on p.output_id = r.problem_id where run_id = of_run)
    select
        case s.kind when 'source' then 'sources' else 'sinks' end, s.site_id,
        to_jsonb(s) - '{output_id, site_id, row_digest, geom}'::text[] || jsonb_build_object('longitude', ST_X(s.geom), 'latitude', ST_Y(s.geom))
    from run join stage.sites s on s.output_id = run.sites_id
    union all
    select
        'capture.projects', s.name,
        to_jsonb(s) - '{output_id, name, geom}'::text[] || jsonb_build_object('longitude', ST_X(s.geom), 'latitude', ST_Y(s.geom))
    from run join stage.projects s on s.output_id = run.rates_id
    union all
    select s.role, s.subject, jsonb_object_agg(s.year, s.rate_mtpa)
    from run join stage.rates s on s.output_id = run.rates_id
    group by 1, 2
    union all  -- a ready network has no sites: its nodes and pipes are its inputs
    select
        'nodes', s.node_id,
        to_jsonb(s) - '{output_id, node_id, position, geom}'::text[] || jsonb_build_object('longitude', ST_X(s.geom), 'latitude', ST_Y(s.geom)) || (
            select jsonb_object_agg('capture_mtpa ' || y.year, y.capture_mtpa) || jsonb_object_agg('injectivity_mtpa ' || y.year, y.injectivity_mtpa)
            from stage.node_years y
            where (y.output_id, y.node_id) = (s.output_id, s.node_id)
        )
    from run join stage.nodes s on s.output_id = run.nodes_id and run.sites_id is null
    union all
    select 'pipes', s.pipe_id, to_jsonb(s) - '{output_id, pipe_id, position, countries, geom}'::text[]
    from run join stage.candidates s on s.output_id = run.candidates_id and run.sites_id is null
    union all  -- a map may change under its name
    select 'maps', m.key, jsonb_build_object('fingerprint', left(o.fingerprint, 12))
    from run
    cross join jsonb_each_text(run.maps) as m
    join stage.outputs o on o.output_id = m.value::integer;
end;

comment on function result.input_rows is 'All that a run took from files, a row for each site, project, country or map.';

create or replace function report.compare_inputs(old_run integer, new_run integer)
returns table (input text, subject text, change text, field text, old_value text, new_value text)
language sql stable parallel safe security definer set search_path from current
begin atomic
    select
        input, subject, case when a.item is null then 'added' when b.item is null then 'removed' else 'changed' end,
        f.name, a.item ->> f.name, b.item ->> f.name
    from result.input_rows(old_run) as a
    full join result.input_rows(new_run) as b using (input, subject)
    left join lateral jsonb_object_keys(a.item || b.item) as f (name) on a.item ->> f.name is distinct from b.item ->> f.name
    where jsonb_strip_nulls(a.item) is distinct from jsonb_strip_nulls(b.item)
    order by 1, 2, 4;
end;

comment on function report.compare_inputs is 'One row for each site, project, country or map that was added or removed, and for each value that changed.';

create or replace function report.compare_years(old_run integer, new_run integer) returns table (
    year integer, old_captured_mtpa double precision, new_captured_mtpa double precision,
    old_pipeline_km double precision, new_pipeline_km double precision,
    old_investment double precision, new_investment double precision
) language sql stable parallel safe
begin atomic
    select year, a.captured_mtpa, b.captured_mtpa, a.pipeline_km, b.pipeline_km, a.cumulative_investment, b.cumulative_investment
    from (select * from report.years where run_id = old_run) as a
    full join (select * from report.years where run_id = new_run) as b using (year)
    order by year;
end;

comment on function report.compare_years is 'One row for each year of either run: capture in Mt/y, pipe in km and investment in millions, both to date.';

-- Each route is probed every few km. A probe is shared if a route of the other run is near, and runs the same way
-- rather than across it or only up to it. Sizes are those of the nearest such route, at the middle of what is shared.
create or replace function result.routes_beside(of_run integer, other_run integer, within_km double precision)
returns table (
    pipe_id text, length_km double precision, shared_share double precision, capacity_mtpa double precision,
    other_capacity_mtpa double precision, year integer, other_year integer, geom geometry
) language sql stable parallel safe
begin atomic
    with route as materialized (
        select b.run_id, b.pipe_id, c.length_km, b.capacity_mtpa, b.year, c.geom, c.geom::geography as on_globe
        from (
            select run_id, pipe_id, sum(capacity_mtpa) as capacity_mtpa, min(year) as year
            from result.builds
            where run_id in (of_run, other_run) and mode = any(array(select mode from model.modes where is_pipeline))
            group by 1, 2
        ) as b
        join result.runs r using (run_id)
        join model.pipes c using (problem_id, pipe_id)
    )
    select a.pipe_id, a.length_km, found.share, a.capacity_mtpa, found.capacity_mtpa, a.year, found.year, a.geom
    from route a
    cross join lateral (
        select 111.2 * cosd(ST_Y(ST_Centroid(a.geom))) as km_east, least(ceil(a.length_km / 5) + 4, 60)::integer as probes
    ) as own
    cross join lateral (
        with near as materialized (
            select
                b.pipe_id, b.capacity_mtpa, b.year, ST_Equals(a.geom, b.geom) as is_equal,
                ST_Scale(ST_Translate(b.geom, 360 * round((ST_XMin(a.geom) - ST_XMin(b.geom)) / 360), 0), own.km_east, 111.2) as line
            from route b
            where b.run_id = other_run and ST_DWithin(a.on_globe, b.on_globe, 1000 * within_km, false)
        ),
        probe as materialized (
            select k, ST_LineInterpolatePoint(line, (k - 0.55) / own.probes) as p, ST_LineInterpolatePoint(line, (k - 0.45) / own.probes) as q
            from ST_Scale(a.geom, own.km_east, 111.2) as line, generate_series(1, own.probes) as k
        ),
        beside as (
            select distinct on (k) capacity_mtpa, year
            from probe
            join near on is_equal or (
                ST_DWithin(line, p, within_km)
                and ST_Distance(ST_ClosestPoint(line, p), ST_ClosestPoint(line, q)) > 0.8 * ST_Distance(p, q)
            )
            order by k, not is_equal, ST_Distance(line, p), near.pipe_id <> a.pipe_id
        )
        select
            count(*)::double precision / own.probes as share,
            percentile_disc(0.5) within group (order by capacity_mtpa) as capacity_mtpa,
            percentile_disc(0.5) within group (order by year) as year
        from beside
    ) as found
    where a.run_id = of_run;
end;

comment on function result.routes_beside is 'Each built route of a run, with the share of it that the other run also builds.';

create or replace function report.compare_routes(old_run integer, new_run integer, within_km double precision default 20)
returns table (
    run_id integer, pipe_id text, change text, length_km double precision, shared_km double precision,
    old_capacity_mtpa double precision, new_capacity_mtpa double precision, old_year integer, new_year integer,
    longitude double precision, latitude double precision, geom geometry
) language sql stable parallel safe security definer set search_path from current
begin atomic
    select r.run_id, r.pipe_id, r.change, r.length_km, r.length_km * r.shared_share, r.old_mtpa, r.new_mtpa, r.old_year, r.new_year, d.longitude, d.latitude, r.geom
    from (
        select
            new_run as run_id, pipe_id,
            case
                when shared_share < 0.5 then 'added'
                when abs(capacity_mtpa - other_capacity_mtpa) > 0.01 * greatest(capacity_mtpa, other_capacity_mtpa) then 'resized'
                when year <> other_year then 'retimed'
                else 'same'
            end as change,
            length_km, shared_share, case when shared_share >= 0.5 then other_capacity_mtpa end as old_mtpa,
            capacity_mtpa as new_mtpa, case when shared_share >= 0.5 then other_year end as old_year, year as new_year, geom
        from result.routes_beside(new_run, old_run, within_km)
        union all
        select old_run, pipe_id, 'removed', length_km, shared_share, capacity_mtpa, null, year, null, geom
        from result.routes_beside(old_run, new_run, within_km)
        where shared_share < 0.5
    ) as r
    cross join result.drawn(r.geom) as d
    order by r.change, r.length_km desc;
end;

comment on function report.compare_routes is 'One row for each route of the new run, as added, resized (by over 1%), retimed or same, and for each route of the old that was removed. Routes are matched by place: one is kept if half of it runs within within_km of the other run''s.';

-- Sweeps. Each point counts with the latest run of its scenario, unless its last attempt found no plan, or its
-- cost cannot be set beside the others'.

create or replace function work.within_gap(bound double precision, other_cost double precision) returns boolean
language sql immutable parallel safe
return bound <= other_cost + 1e-9 * abs(other_cost);

comment on function work.within_gap is 'Whether a run with this bound is not proven dearer than the other cost.';

create or replace function work.other_accounting() returns text
language sql immutable parallel safe
return 'It prices only laying pipes and other points price more, so their costs follow different rules. '
    'Add --set finance.accounting=annuity.';

comment on function work.other_accounting is 'The failure of a point whose accounting differs from the others'' unasked.';

create or replace view work.sweep_results as
select
    p.sweep_id, p.point, p.scenario, p.varied, coalesce(p.failure, case when p.is_apart then work.other_accounting() end) as failure,
    r.run_id, r.problem_id, r.objective, r.bound, built.pipeline_km, built.investment, p.study
from (
    select
        p.*, s.study, latest.run_id,
        latest.is_default and latest.accounting = 'investment'
            and bool_or(latest.accounting = 'annuity') over (partition by sweep_id) as is_apart
    from work.sweeps s
    join work.sweep_points p using (sweep_id)
    left join lateral (
        select r.run_id, terms.accounting, r.settings #>> '{finance, accounting}' is null as is_default
        from result.runs r
        join stage.problems terms on terms.output_id = r.problem_id
        where (r.study, r.scenario) = (s.study, p.scenario) and p.failure is null
        order by r.version desc
        limit 1
    ) as latest on true
) as p
left join result.runs r on r.run_id = p.run_id and not p.is_apart
left join lateral (
    select
        coalesce(sum(c.length_km) filter (where b.mode = any(array(select mode from model.modes where is_new_pipe))), 0) as pipeline_km,
        coalesce(sum(b.investment), 0) as investment
    from result.builds b
    join model.pipes c on (c.problem_id, c.pipe_id) = (r.problem_id, b.pipe_id)
    where b.run_id = r.run_id
) as built on r.run_id is not null;

create or replace view report.sweep_runs as
select
    sweep_id, point, run_id, scenario, objective, bound, model.gap(objective, bound) as gap,
    pipeline_km, investment, work.within_gap(bound, min(objective) over (partition by sweep_id)) as within_gap, failure,
    input.why_stale(study, scenario) is not null as is_stale
from work.sweep_results;

comment on view report.sweep_runs is 'One row for each point of a sweep.';
comment on column report.sweep_runs.sweep_id is 'The sweep.';
comment on column report.sweep_runs.point is 'Counts the points, from 1.';
comment on column report.sweep_runs.run_id is 'Its run; null while it has none.';
comment on column report.sweep_runs.scenario is 'The scenario that its runs are stored under.';
comment on column report.sweep_runs.objective is 'Discounted cost, in millions.';
comment on column report.sweep_runs.bound is 'Proven: no plan costs less, in millions.';
comment on column report.sweep_runs.gap is '(objective - bound) / |objective|, as a fraction.';
comment on column report.sweep_runs.pipeline_km is 'Pipe laid in all, in km.';
comment on column report.sweep_runs.investment is 'Investment in transport, undiscounted, in millions.';
comment on column report.sweep_runs.within_gap is 'Whether it is the cheapest point, or dearer than that by less than its own gap.';
comment on column report.sweep_runs.failure is 'Why it is left out, if so: no plan, bad input, a failed solver, or another accounting than the rest.';
comment on column report.sweep_runs.is_stale is 'Whether it has no run on its inputs as they are now. Running the sweep again solves these.';

create or replace view report.sweep_values as
select
    p.sweep_id, p.point, v.key, v.value #>> '{}' as value,
    case jsonb_typeof(v.value) when 'number' then v.value::double precision end as number
from work.sweep_points p
cross join jsonb_each(p.varied) as v;

comment on view report.sweep_values is 'One row for each point of a sweep and each key that is varied.';
comment on column report.sweep_values.sweep_id is 'The sweep.';
comment on column report.sweep_values.point is 'The point.';
comment on column report.sweep_values.key is 'The study key.';
comment on column report.sweep_values.value is 'Its value, as text.';
comment on column report.sweep_values.number is 'The same as a number, in the key''s unit, if it is one.';

create or replace view report.sweeps as
select s.sweep_id, s.study, s.scenario, s.started_at, spread.*
from work.sweeps s
cross join lateral (
    select
        count(*)::integer as points, count(run_id)::integer as solved, count(failure)::integer as failed,
        min(objective) as least_cost, percentile_cont(0.5) within group (order by objective) as median_cost,
        max(objective) as greatest_cost, min(pipeline_km) as least_km,
        percentile_cont(0.5) within group (order by pipeline_km) as median_km, max(pipeline_km) as greatest_km,
        max(gap) as greatest_gap, bool_and(within_gap) as within_gap
    from report.sweep_runs
    where sweep_id = s.sweep_id
) as spread;

comment on view report.sweeps is 'One row for each sweep, with its spread of cost and length.';
comment on column report.sweeps.sweep_id is 'The sweep.';
comment on column report.sweeps.scenario is 'The scenario that it varies.';
comment on column report.sweeps.started_at is 'When it was first started.';
comment on column report.sweeps.points is 'Number of points.';
comment on column report.sweeps.solved is 'Number of points with a run.';
comment on column report.sweeps.failed is 'Number of points left out for a failure.';
comment on column report.sweeps.least_cost is 'The lowest discounted cost, in millions.';
comment on column report.sweeps.median_cost is 'The median discounted cost, in millions.';
comment on column report.sweeps.greatest_cost is 'The highest discounted cost, in millions.';
comment on column report.sweeps.least_km is 'The least pipe laid, in km.';
comment on column report.sweeps.median_km is 'The median pipe laid, in km.';
comment on column report.sweeps.greatest_km is 'The most pipe laid, in km.';
comment on column report.sweeps.greatest_gap is 'The largest gap of its runs, as a fraction.';
comment on column report.sweeps.within_gap is 'Whether the solver''s gaps could account for the whole spread of cost.';

create or replace view report.sweep_effects as
select s.sweep_id, effect.*
from work.sweeps s
cross join lateral (
    with size as (
        select max(points) as points, round(exp(sum(ln(choices::numeric)))) as combinations
        from (
            select count(*) as points, count(distinct value) as choices
            from report.sweep_values where sweep_id = s.sweep_id group by key
        ) as of_key
    ),
    solved as (
        select
            v.key, v.value, v.number, r.objective, r.bound, r.pipeline_km, count(*) over (partition by v.key) as runs,
            dense_rank() over (partition by v.key order by v.number) as nth_number,
            rank() over (partition by v.key order by v.number) - 1 as runs_below
        from report.sweep_values v
        join work.sweep_results r using (sweep_id, point)
        where v.sweep_id = s.sweep_id and r.run_id is not null
    ),
    -- In a sample, one run for each value would credit every key with the whole spread.
    point as (
        select solved.*, case
            when points < combinations and max(nth_number) over of_key > 2 and every(number is not null) over of_key
            then (runs_below * case when runs < 16 then 2 else 4 end / runs)::text
            else value
        end as part
        from solved cross join size
        window of_key as (partition by key)
    ),
    level as (
        select
            key, case when count(distinct value) = 1 then min(value) else format('%s to %s', min(number), max(number)) end as label,
            avg(objective) as cost, avg(bound) as bound, avg(pipeline_km) as km
        from point
        group by key, part
    )
    select
        key, rank() over (order by max(cost) - min(cost) desc)::integer as rank, max(cost) - min(cost) as cost_effect,
        max(km) - min(km) as km_effect, (array_agg(label order by cost, label))[1] as cheapest_at, min(cost) as least_cost,
        (array_agg(label order by cost desc, label desc))[1] as dearest_at, max(cost) as greatest_cost,
        work.within_gap(max(bound), min(cost)) as within_gap
    from level
    group by key
) as effect;

comment on view report.sweep_effects is 'One row for each key of a sweep: how much it matters. Runs are averaged by its value; or, for over 2 numbers in a sample, by quarter (by half with under 16 runs).';
comment on column report.sweep_effects.sweep_id is 'The sweep.';
comment on column report.sweep_effects.key is 'The study key.';
comment on column report.sweep_effects.rank is '1 for the key that moves the cost most.';
comment on column report.sweep_effects.cost_effect is 'greatest_cost - least_cost, in millions.';
comment on column report.sweep_effects.km_effect is 'The highest less the lowest mean length of pipe, in km.';
comment on column report.sweep_effects.cheapest_at is 'The value, or range, with the lowest mean cost.';
comment on column report.sweep_effects.least_cost is 'That mean cost, in millions.';
comment on column report.sweep_effects.dearest_at is 'The value, or range, with the highest mean cost.';
comment on column report.sweep_effects.greatest_cost is 'That mean cost, in millions.';
comment on column report.sweep_effects.within_gap is 'Whether the solver''s gaps could account for the whole effect.';

create or replace view report.sweep_corridors as
select
    result.feature_id(s.sweep_id, c.place) as fid, s.sweep_id, coalesce(a.name, a.node_id) as one_end,
    coalesce(z.name, z.node_id) as other_end, route.length_km, c.runs, c.runs::double precision / total.runs as built_share,
    c.runs = total.runs as no_regret, c.least_mtpa, c.greatest_mtpa, c.earliest_year, c.latest_year, d.longitude, d.latitude,
    d.geom::geometry(LineString, 4326) as geom
from work.sweeps s
cross join lateral (select count(run_id) as runs from work.sweep_results where sweep_id = s.sweep_id) as total
cross join lateral (
    select
        row_number() over (order by ends) as place, count(*)::integer as runs, min(capacity_mtpa) as least_mtpa,
        max(capacity_mtpa) as greatest_mtpa, min(year) as earliest_year, max(year) as latest_year,
        (array_agg(problem_id order by run_id))[1] as problem_id, (array_agg(pipe_id order by run_id))[1] as pipe_id
    from (
        select r.run_id, r.problem_id, way.ends, min(b.pipe_id) as pipe_id, sum(b.capacity_mtpa) as capacity_mtpa, min(b.year) as year
        from work.sweep_results r
        join result.builds b using (run_id)
        join model.pipes p using (problem_id, pipe_id)
        cross join lateral (select ST_GeoHash(ST_StartPoint(p.geom)::geography, 7) as a, ST_GeoHash(ST_EndPoint(p.geom)::geography, 7) as z) as near
        cross join lateral (select least(a, z) || greatest(a, z) as ends) as way
        where r.sweep_id = s.sweep_id and b.mode = any(array(select mode from model.modes where is_pipeline))
        group by 1, 2, 3
    ) as built
    group by ends
) as c
join model.pipes route using (problem_id, pipe_id)
join model.nodes a on (a.problem_id, a.node_id) = (c.problem_id, route.from_node)
join model.nodes z on (z.problem_id, z.node_id) = (c.problem_id, route.to_node)
cross join result.drawn(route.geom) as d;

comment on view report.sweep_corridors is 'One row for each corridor where any run of a sweep lays or reuses a pipe. Routes between the same two places are one corridor, so vary the clustering with care.';
comment on column report.sweep_corridors.sweep_id is 'The sweep.';
comment on column report.sweep_corridors.one_end is 'Name of the node at one end.';
comment on column report.sweep_corridors.other_end is 'Name of the node at the other.';
comment on column report.sweep_corridors.length_km is 'Length, in km.';
comment on column report.sweep_corridors.runs is 'Number of runs that build it.';
comment on column report.sweep_corridors.built_share is 'The same, as a fraction of the points that are solved.';
comment on column report.sweep_corridors.no_regret is 'Whether every one of them builds it.';
comment on column report.sweep_corridors.least_mtpa is 'The smallest capacity that those runs give it, in Mt/y.';
comment on column report.sweep_corridors.greatest_mtpa is 'The largest, in Mt/y.';
comment on column report.sweep_corridors.earliest_year is 'The earliest year in which one of them first builds it.';
comment on column report.sweep_corridors.latest_year is 'The latest such year.';
comment on column report.sweep_corridors.geom is 'Its line in the first of those runs, EPSG:4326.';

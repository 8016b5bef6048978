-- Runs, and their totals by year. Users build on the report views: add columns at the end, and never take one away.

create or replace view report.runs as
select
    r.run_id, r.study, r.scenario, r.version, r.status,
    not exists (
        select from result.runs later
        where (later.study, later.scenario) = (r.study, r.scenario) and later.version > r.version
    ) as is_current,
    r.objective, r.bound,
    model.gap(r.objective, r.bound) as gap,
    r.currency, r.started_at, r.solve_seconds, r.in_sweep, p.accounting, p.per_year,
    coalesce(u.length_km, unclustered.zero) as unpriced_km, coalesce(u.investment, unclustered.zero) as unpriced_investment,
    (select d.designed_cost from result.designs d where d.run_id = r.run_id) as designed_cost,
    r.objective - r.bound as absolute_gap, transport.cost as transport_cost,
    (r.objective - r.bound) / nullif(transport.cost, 0) as transport_gap
from result.runs r
join stage.problems p on p.output_id = r.problem_id
left join result.unpriced u on u.run_id = r.run_id
left join stage.outputs clusters on clusters.output_id = r.clusters_id
-- Transport's part of report.costs, without the work of telling its items apart. The join is a left one, so that a
-- query which does not ask for this cost does not add it up.
left join lateral (
    select coalesce(sum(y.yearly_weight * spent.running_cost + spent.investment * case
        when p.accounting = 'annuity' then y.yearly_weight * p.recovery_factor
        when y.year = spent.year then y.capital_weight
        else 0
    end), 0) as cost
    from (
        select year, sum(investment), 0 from result.builds where run_id = r.run_id group by year
        union all
        select year, 0, sum(running_cost) from result.flows where run_id = r.run_id and running_cost > 0 group by year
    ) as spent (year, investment, running_cost)
    join model.years y on y.problem_id = r.problem_id and (y.year = spent.year or (y.year > spent.year and spent.investment > 0))
) as transport on true
-- A run that is clustered has an estimate, unless it is from 0.1.0 and still waits for one.
cross join lateral (
    select case when r.clusters_id is null or (clusters.details ->> 'rms_km')::double precision < 1e-6 then 0 end
) as unclustered (zero);

comment on view report.runs is 'One row for each run: a numbered version of a scenario.';
comment on column report.runs.run_id is 'The run; the other views are joined on it.';
comment on column report.runs.study is 'Name of the study.';
comment on column report.runs.scenario is 'Name of the scenario.';
comment on column report.runs.version is 'Counts the runs of this scenario, from 1.';
comment on column report.runs.status is 'optimal: within the asked gap. time_limit: the best plan when time ran out. interrupted: the best plan at Ctrl-C.';
comment on column report.runs.is_current is 'Whether this is the latest version of its scenario.';
comment on column report.runs.objective is 'All costs less all income, discounted to the reference year, in millions. report.costs has its parts.';
comment on column report.runs.bound is 'Proven: no plan costs less than this, in millions.';
comment on column report.runs.gap is '(objective - bound) / |objective|, as a fraction. For an objective near zero, read absolute_gap.';
comment on column report.runs.currency is 'Currency of all money in this run.';
comment on column report.runs.started_at is 'When the run began.';
comment on column report.runs.solve_seconds is 'Time spent on the optimisation, in seconds.';
comment on column report.runs.in_sweep is 'Whether its scenario is a point of a sweep.';
comment on column report.runs.accounting is 'How capital counts in the objective: investment, in full when spent, or annuity, for the years planned.';
comment on column report.runs.per_year is 'Whether objective and bound are even yearly costs, in millions a year.';
comment on column report.runs.unpriced_km is 'An estimate of the pipe that connecting each capturing plant and each used store would add, in km; 0 where every site is a node. Null for a clustered run of 0.1.0 until infraccs db upgrade is run.';
comment on column report.runs.unpriced_investment is 'The same of the investment, undiscounted, in millions. It is no part of the objective.';
comment on column report.runs.designed_cost is 'With hydraulics: the objective with the designed pipes, pumps and energy priced in place of the cost curves, in millions.';
comment on column report.runs.absolute_gap is 'objective - bound: the most that a better plan could save, in millions.';
comment on column report.runs.transport_cost is 'The part of the objective that is transport, in millions.';
comment on column report.runs.transport_gap is 'absolute_gap / transport_cost, as a fraction; null for a plan without transport.';

create or replace view report.years as
select
    r.run_id, y.year, captured.captured_mtpa, built.pipeline_km, built.route_km, built.cumulative_investment,
    built.cumulative_investment * p.recovery_factor / kept.stored_mtpa as cost_per_tonne,
    crossing.cross_border_countries, short.unstored_mtpa, built.reused_km, moved.shipped_mtpa,
    capture.cost / kept.stored_mtpa as capture_cost_per_tonne, transport.cost / kept.stored_mtpa as transport_cost_per_tonne,
    storage.cost / kept.stored_mtpa as storage_cost_per_tonne,
    (capture.cost + transport.cost + storage.cost) / kept.stored_mtpa as full_cost_per_tonne,
    (capture.income + storage.income) / kept.stored_mtpa as income_per_tonne
from result.runs r
join stage.problems p on p.output_id = r.problem_id
cross join unnest(p.years) as y (year)
cross join lateral (
    select
        coalesce(sum(captured_mtpa::numeric), 0) as chosen_mtpa, coalesce(sum(annuity + running_cost), 0) as cost,
        coalesce(sum(income), 0) as income
    from result.plants
    where (run_id, year) = (r.run_id, y.year)
) as capture
cross join lateral (
    select coalesce(sum(annuity + running_cost), 0) as cost, coalesce(sum(income), 0) as income
    from result.stores
    where (run_id, year) = (r.run_id, y.year)
) as storage
cross join lateral (
    select (coalesce(sum(n.capture_mtpa::numeric), 0) + capture.chosen_mtpa)::double precision as captured_mtpa
    from stage.node_years n
    where n.output_id = p.nodes_id and n.year = y.year
) as captured
cross join lateral (
    select coalesce(sum(u.unstored_mtpa), 0) as unstored_mtpa
    from result.unstored u
    where u.run_id = r.run_id and u.year = y.year
) as short
cross join lateral (
    select
        coalesce(sum(c.length_km * route.pipes) filter (where c.mode = any(array(select mode from model.modes where is_new_pipe))), 0) as pipeline_km,
        coalesce(sum(c.length_km) filter (where c.mode = any(array(select mode from model.modes where is_new_pipe))), 0) as route_km,
        coalesce(sum(c.length_km) filter (where c.mode = any(array(select mode from model.modes where is_existing))), 0) as reused_km,
        coalesce(sum(route.investment), 0) as cumulative_investment
    from (
        select b.pipe_id, count(*) as pipes, sum(b.investment) as investment
        from result.builds b
        where b.run_id = r.run_id and b.year <= y.year
        group by b.pipe_id
    ) as route
    join stage.candidates c on (c.output_id, c.pipe_id) = (p.candidates_id, route.pipe_id)
) as built
cross join lateral (
    select
        coalesce(sum(f.running_cost), 0) as running_cost,
        coalesce(sum(f.flow_mtpa) filter (where c.mode = any(array(select mode from model.modes where is_loading and family = 'ship'))), 0) as shipped_mtpa
    from result.flows f
    join stage.candidates c on (c.output_id, c.pipe_id) = (p.candidates_id, f.pipe_id)
    where (f.run_id, f.year) = (r.run_id, y.year)
) as moved
cross join lateral (select built.cumulative_investment * p.recovery_factor + moved.running_cost as cost) as transport
cross join lateral (select nullif(round((captured.captured_mtpa - short.unstored_mtpa)::numeric, 12), 0) as stored_mtpa) as kept
cross join lateral (
    select count(distinct country)::integer as cross_border_countries
    from result.flows f
    join stage.candidates c on (c.output_id, c.pipe_id) = (p.candidates_id, f.pipe_id)
    cross join unnest(c.countries) as country
    where f.run_id = r.run_id and f.year = y.year and f.flow_mtpa <> 0 and cardinality(c.countries) > 1
) as crossing;

comment on view report.years is 'One row for each year of a run.';
comment on column report.years.year is 'The time step.';
comment on column report.years.captured_mtpa is 'CO2 captured, in Mt/y.';
comment on column report.years.pipeline_km is 'New pipe laid to date, parallel pipes each counted, in km.';
comment on column report.years.route_km is 'Routes with a new pipe to date, each counted once, in km.';
comment on column report.years.cumulative_investment is 'Investment in transport to date, undiscounted, in millions.';
comment on column report.years.cost_per_tonne is 'Annuity on that investment over the year''s stored tonnes, in currency per t.';
comment on column report.years.cross_border_countries is 'Number of countries that a cross-border route with flow starts in, ends in or crosses.';
comment on column report.years.unstored_mtpa is 'The part of the capture that stays unstored, in Mt/y; 0 without capture.shortfall_cost_per_t.';
comment on column report.years.reused_km is 'Existing pipeline taken into use to date, in km.';
comment on column report.years.shipped_mtpa is 'CO2 loaded onto ships, in Mt/y.';
comment on column report.years.capture_cost_per_tonne is 'Annuities and running costs of chosen capture over the year''s stored tonnes, in currency per t.';
comment on column report.years.transport_cost_per_tonne is 'The same of pipes, terminals and ships, in currency per t.';
comment on column report.years.storage_cost_per_tonne is 'The same of storage, in currency per t.';
comment on column report.years.full_cost_per_tonne is 'The sum of those three, before any income, in currency per t.';
comment on column report.years.income_per_tonne is 'From the price of CO2 and from credits, over the same tonnes, in currency per t.';

create or replace view report.settings as
select r.run_id, leaf.key, leaf.value #>> '{}' as value
from result.runs r
cross join lateral (
    -- Each limit is listed key by key, as in limits.1.at_most, so that a comparison shows just what differs.
    select jsonb_object_agg(l.position, jsonb_strip_nulls(l.keys)) as by_number
    from jsonb_array_elements(nullif(r.settings -> 'limits', 'null')) with ordinality as l (keys, position)
) as limits
cross join infraccs.leaves(r.settings || jsonb_strip_nulls(jsonb_build_object('limits', limits.by_number))) as leaf;

comment on view report.settings is 'One row for each setting of a run, defaults included.';
comment on column report.settings.key is 'The study key, such as finance.discount_rate.';
comment on column report.settings.value is 'Its value as text; null where it was not set.';

create or replace view report.software as
select r.run_id, e.key as name, e.value as version from result.runs r cross join jsonb_each_text(r.software) as e;

comment on view report.software is 'One row for each program that had a part in a run.';
comment on column report.software.name is 'The program or library.';
comment on column report.software.version is 'Its version.';

create or replace view report.stages as
select run_id, position, stage, reused, seconds from result.stages;

comment on view report.stages is 'One row for each stage that a run went through before the solve.';
comment on column report.stages.position is 'Order of the stages, from 1.';
comment on column report.stages.stage is 'Name of the stage.';
comment on column report.stages.reused is 'Whether an earlier output still held.';
comment on column report.stages.seconds is 'Time taken, in seconds.';

create or replace view report.progress as
select run_id, position, seconds, objective, bound, model.gap(objective, bound) as gap
from result.progress;

comment on view report.progress is 'One row for each step of a solve''s progress, from its first plan to its end.';
comment on column report.progress.position is 'Order of the rows, from 1.';
comment on column report.progress.seconds is 'Time since the solve began, in seconds.';
comment on column report.progress.objective is 'Cost of the best plan so far, in millions.';
comment on column report.progress.bound is 'The best bound so far, in millions.';
comment on column report.progress.gap is '(objective - bound) / |objective|, as a fraction.';

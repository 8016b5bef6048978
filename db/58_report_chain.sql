-- The whole chain: what is captured and stored site by site, the targets, and what each part costs.

create or replace view report.plant_years as
select
    result.feature_id(r.run_id, s.place, p.year) as fid, r.run_id, p.site_id, p.year, p.node_id, s.name, s.country, s.sector,
    p.captured_mtpa, p.investment, p.annuity, p.running_cost, p.income,
    (p.annuity + p.running_cost) / nullif(p.captured_mtpa, 0) as cost_per_tonne,
    ST_X(s.geom) as longitude, ST_Y(s.geom) as latitude, s.geom, s."group"
from result.runs r
cross join lateral (
    select site_id, node_id, year, captured_mtpa, investment, annuity, running_cost, income from result.plants where run_id = r.run_id
    union all
    select w.site_id, w.node_id, w.year, w.capture_mtpa, 0, 0, 0, 0
    from stage.problems problem
    join stage.whole_plants w on w.output_id = problem.nodes_id
    where problem.output_id = r.problem_id
) as p
join lateral (
    select *, row_number() over (order by site_id) as place from stage.sites where output_id = r.sites_id and kind = 'source'
) as s using (site_id);

comment on view report.plant_years is 'One row for each source that is chosen for capture or given it as a whole plant, and each year from the one in which it is equipped until it closes.';
comment on column report.plant_years.site_id is 'The source.';
comment on column report.plant_years.node_id is 'The node that stands for it.';
comment on column report.plant_years.name is 'Name of the source.';
comment on column report.plant_years.country is 'Two-letter ISO code.';
comment on column report.plant_years.sector is 'Sector of the source.';
comment on column report.plant_years.captured_mtpa is 'CO2 captured there, in Mt/y.';
comment on column report.plant_years.investment is 'To equip it, in the year in which that is done, in millions.';
comment on column report.plant_years.annuity is 'On that investment, in millions a year.';
comment on column report.plant_years.running_cost is 'Fixed and by the tonne, in millions a year.';
comment on column report.plant_years.income is 'From capture.price_per_t, in millions a year.';
comment on column report.plant_years.cost_per_tonne is 'Annuity and running cost over its tonnes, in currency per t.';
comment on column report.plant_years.geom is 'Point, EPSG:4326.';
comment on column report.plant_years."group" is 'Its group, which limits can name.';

create or replace view report.store_years as
select
    result.feature_id(r.run_id, s.place, p.year) as fid, r.run_id, p.site_id, p.year, p.node_id, s.name, s.country, s.offshore,
    p.stored_mtpa, p.wells, p.investment, p.annuity, p.running_cost, p.income,
    (p.annuity + p.running_cost) / nullif(p.stored_mtpa, 0) as cost_per_tonne,
    ST_X(s.geom) as longitude, ST_Y(s.geom) as latitude, s.geom, s."group"
from result.runs r
join result.stores p using (run_id)
join lateral (
    select *, row_number() over (order by site_id) as place from stage.sites where output_id = r.sites_id and kind <> 'source'
) as s using (site_id);

comment on view report.store_years is 'Where storage has a cost: one row for each storage site, and each year from the one in which it is opened.';
comment on column report.store_years.site_id is 'The storage site.';
comment on column report.store_years.node_id is 'The node that stands for it.';
comment on column report.store_years.name is 'Name of the site.';
comment on column report.store_years.country is 'Two-letter ISO code.';
comment on column report.store_years.offshore is 'Whether it is at sea.';
comment on column report.store_years.stored_mtpa is 'CO2 stored there, in Mt/y.';
comment on column report.store_years.wells is 'Wells drilled to date; null where they are not counted.';
comment on column report.store_years.investment is 'To open it and to drill wells in that year, in millions.';
comment on column report.store_years.annuity is 'On its investment to date, in millions a year.';
comment on column report.store_years.running_cost is 'Fixed, by the well and by the tonne, in millions a year.';
comment on column report.store_years.income is 'From its credit per tonne, in millions a year.';
comment on column report.store_years.cost_per_tonne is 'Annuity and running cost over its tonnes, in currency per t.';
comment on column report.store_years.geom is 'Point, EPSG:4326.';
comment on column report.store_years."group" is 'Its group, which limits can name.';

create or replace view report.targets as
select
    r.run_id, t.country, y.year, y.target_mtpa, done.captured_mtpa,
    greatest(round((y.target_mtpa - done.captured_mtpa)::numeric, 8), 0)::double precision as missed_mtpa
from result.runs r
join stage.problems p on p.output_id = r.problem_id
join model.targets t using (problem_id)
cross join unnest(p.years, t.target_mtpa) as y (year, target_mtpa)
cross join lateral (
    select coalesce(sum(part.capture_mtpa), 0) as captured_mtpa
    from (
        select node_id, capture_mtpa from stage.node_years where (output_id, year) = (p.nodes_id, y.year)
        union all
        select node_id, captured_mtpa from result.plants where (run_id, year) = (r.run_id, y.year)
    ) as part
    join stage.nodes n on (n.output_id, n.node_id) = (p.nodes_id, part.node_id)
    where t.country is null or n.country = t.country
) as done;

comment on view report.targets is 'One row for each target for capture, and each year.';
comment on column report.targets.country is 'Two-letter ISO code; null for the whole region.';
comment on column report.targets.target_mtpa is 'The least to capture, in Mt/y.';
comment on column report.targets.captured_mtpa is 'CO2 captured there, projects included, in Mt/y.';
comment on column report.targets.missed_mtpa is 'By how much the target is missed, in Mt/y; 0 without capture.shortfall_cost_per_t.';

create or replace view report.costs as
select
    r.run_id, c.year, c.part, c.item, c.investment, c.annuity, c.running_cost, c.income,
    y.yearly_weight * (c.running_cost - c.income) + case p.accounting
        when 'annuity' then y.yearly_weight * c.annuity else y.capital_weight * c.investment
    end as in_objective
from result.runs r
join stage.problems p on p.output_id = r.problem_id
cross join lateral (
    with carried (year, mode, investment, annuity, running_cost) as (
        select y.year, b.mode, b.investment * (b.year = y.year)::integer, b.investment * p.recovery_factor, 0
        from result.builds b
        join unnest(p.years) as y (year) on y.year >= b.year
        where b.run_id = r.run_id
        union all
        select f.year, route.mode, 0, 0, f.running_cost
        from result.flows f
        join stage.candidates route on (route.output_id, route.pipe_id) = (p.candidates_id, f.pipe_id)
        where f.run_id = r.run_id and f.running_cost > 0
    ),
    entry (year, part, item, investment, annuity, running_cost, income) as (
        select
            year, 'transport', (select m.cost_item from model.modes m where m.mode = carried.mode),
            investment, annuity, running_cost, 0::double precision
        from carried
        union all
        select year, 'capture', 'plants', investment, annuity, running_cost, income from result.plants where run_id = r.run_id
        union all
        select year, 'storage', 'stores', investment, annuity, running_cost, income from result.stores where run_id = r.run_id
        union all
        select year, 'shortfall', 'unstored', 0, 0, unstored_mtpa * p.shortfall_cost_per_t, 0
        from result.unstored
        where run_id = r.run_id
        union all
        select year, 'shortfall', 'missed targets', 0, 0, missed_mtpa * p.shortfall_cost_per_t, 0
        from report.targets
        where run_id = r.run_id and p.shortfall_cost_per_t is not null and missed_mtpa > 0
    )
    select
        year, part, item, sum(investment) as investment, sum(annuity) as annuity, sum(running_cost) as running_cost,
        sum(income) as income
    from entry
    group by 1, 2, 3
) as c
join model.years y on (y.problem_id, y.year) = (r.problem_id, c.year);

comment on view report.costs is 'One row for each year and kind of cost that it has. Money is undiscounted, but for in_objective.';
comment on column report.costs.part is 'capture, transport, storage or shortfall.';
do $$ begin
    execute format('comment on column report.costs.item is %L', (
        select format('plants; for transport, one of %s; stores; unstored or missed targets.', string_agg(cost_item, ', ' order by position))
        from (select cost_item, min(position) as position from model.modes group by cost_item) as item
    ));
end $$;
comment on column report.costs.investment is 'Spent in that year, in millions.';
comment on column report.costs.annuity is 'On the investment to date, in millions a year.';
comment on column report.costs.running_cost is 'Operating costs, tariffs and costs by the tonne, in millions a year.';
comment on column report.costs.income is 'From the price of CO2, and from credits, in millions a year.';
comment on column report.costs.in_objective is 'What this row adds to the objective, in millions. A run''s rows add up to it.';

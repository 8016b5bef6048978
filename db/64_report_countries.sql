-- Results by country, and between countries.

create or replace view report.country_flows as
select r.run_id, d.year, d.source_country as from_country, d.sink_country as to_country, d.flow_mtpa
from result.runs r
cross join lateral (
    select year, source_country, sink_country, sum(delivered_mtpa) as flow_mtpa
    from report.deliveries
    where run_id = r.run_id and source_country is distinct from sink_country
    group by 1, 2, 3
) as d;

comment on view report.country_flows is 'One row for each year and pair of countries where one stores the other''s CO2, whatever the way between.';
comment on column report.country_flows.from_country is 'Two-letter ISO code of the country that captures it.';
comment on column report.country_flows.to_country is 'Two-letter ISO code of the country that stores it.';
comment on column report.country_flows.flow_mtpa is 'CO2, in Mt/y.';

create or replace view report.border_flows as
select r.run_id, f.year, f.from_country, f.to_country, f.flow_mtpa
from result.runs r
cross join lateral (
    select
        f.year,
        case when f.flow_mtpa > 0 then a.country else z.country end as from_country,
        case when f.flow_mtpa > 0 then z.country else a.country end as to_country,
        sum(abs(f.flow_mtpa)) as flow_mtpa
    from result.flows f
    join model.pipes p on (p.problem_id, p.pipe_id) = (r.problem_id, f.pipe_id)
    join model.nodes a on (a.problem_id, a.node_id) = (r.problem_id, p.from_node)
    join model.nodes z on (z.problem_id, z.node_id) = (r.problem_id, p.to_node)
    where f.run_id = r.run_id and f.flow_mtpa <> 0 and a.country is distinct from z.country
    group by 1, 2, 3
) as f;

comment on view report.border_flows is 'One row for each year and pair of countries with a flow from a node of one to a node of the other, transit included.';
comment on column report.border_flows.from_country is 'Two-letter ISO code of the nodes that it leaves.';
comment on column report.border_flows.to_country is 'Two-letter ISO code of the nodes that it reaches.';
comment on column report.border_flows.flow_mtpa is 'CO2, in Mt/y.';

create or replace view report.country_years as
select
    r.run_id, c.country, c.year, c.captured_mtpa, c.stored_mtpa, c.imported_mtpa, c.exported_mtpa, c.unstored_mtpa,
    c.pipeline_km, c.route_km, c.cumulative_investment
from result.runs r
join stage.problems p on p.output_id = r.problem_id
cross join lateral (
    with node as materialized (select node_id, country from model.nodes where problem_id = r.problem_id),
    amount (country, year, captured, stored, imported, exported, unstored, pipeline_km, route_km, investment) as (
        select n.country, y.year, y.captured_mtpa, y.stored_mtpa, 0::float8, 0::float8, y.unstored_mtpa, 0::float8, 0::float8, 0::float8
        from report.node_years y join node n using (node_id)
        where y.run_id = r.run_id
        union all
        select side.country, f.year, 0, 0, side.imported, side.exported, 0, 0, 0, 0
        from report.country_flows f
        cross join lateral (values (f.to_country, f.flow_mtpa, 0), (f.from_country, 0, f.flow_mtpa))
            as side (country, imported, exported)
        where f.run_id = r.run_id
        union all
        select
            part.country, y.year, 0, 0, 0, 0, 0, laid.share * km, laid.share * km * (b.number = 1)::integer,
            laid.share * b.investment * part.cost_share
        from (select * from result.builds where run_id = r.run_id) as b
        join stage.candidates route on (route.output_id, route.pipe_id) = (p.candidates_id, b.pipe_id)
        cross join lateral (
            select
                country, cost_share,
                route.length_km * length_share * (b.mode = any(array(select mode from model.modes where is_new_pipe)))::integer as km
            from model.pipe_countries
            where (problem_id, pipe_id) = (r.problem_id, b.pipe_id)
            offset 0  -- for the built routes alone
        ) as part
        cross join unnest(p.years) as y (year)
        cross join lateral (select (b.year <= y.year)::integer as share) as laid
    )
    select
        country, year, sum(captured) as captured_mtpa, sum(stored) as stored_mtpa, sum(imported) as imported_mtpa,
        sum(exported) as exported_mtpa, sum(unstored) as unstored_mtpa, sum(pipeline_km) as pipeline_km,
        sum(route_km) as route_km, sum(investment) as cumulative_investment
    from amount
    group by 1, 2
) as c;

comment on view report.country_years is 'One row for each country and year. The rows of a year add up to report.years.';
comment on column report.country_years.country is 'Two-letter ISO code; null for pipes at sea, and for nodes without a country.';
comment on column report.country_years.captured_mtpa is 'CO2 captured there, in Mt/y.';
comment on column report.country_years.stored_mtpa is 'CO2 stored there, offshore too, in Mt/y.';
comment on column report.country_years.imported_mtpa is 'CO2 of other countries that it stores, in Mt/y.';
comment on column report.country_years.exported_mtpa is 'Its CO2 that other countries store, in Mt/y.';
comment on column report.country_years.unstored_mtpa is 'The part of its capture that stays unstored, in Mt/y.';
comment on column report.country_years.pipeline_km is 'New pipe laid on its land to date, in km. A pipe of a ready network is halved between its ends.';
comment on column report.country_years.route_km is 'The same with parallel pipes counted once, in km.';
comment on column report.country_years.cumulative_investment is 'Investment in transport on its land to date, shared by effective length, undiscounted, in millions.';

-- These read the temporary table `site` of nodes.sql.

-- name: plants
-- A cost below zero is a credit, and is not scaled.
insert into stage.plants (output_id, site_id, name, sector, "group", node_id, max_mtpa, last_year, capital_cost, fixed_cost, cost_per_t)
select
    %(output_id)s, site_id, name, sector, "group", node_id, max_mtpa, last_year,
    %(cost_scale)s * coalesce(capital_cost, %(capital_cost)s + %(capital_cost_per_mtpa)s * rate_mtpa),
    %(cost_scale)s * coalesce(fixed_cost, %(fixed_cost)s),
    %(cost_scale)s * greatest(coalesce(cost_per_t, %(cost_per_t)s), 0) + least(cost_per_t, 0)
from site
where kind = 'source' and 0 < any(max_mtpa);

-- name: sources_with_terms
select from site
where kind = 'source' and (
    num_nonnulls(capital_cost, fixed_cost, cost_per_t) > 0
    or not %(only_costs)s and num_nonnulls(max_capture_mtpa, first_year, last_year) > 0
)
limit 1;

-- name: beyond_emissions
select site_id from site where max_capture_mtpa > %(growth)s * emissions_mtpa and emissions_mtpa > 0 order by site_id collate "C";

-- name: max_chosen
select sum(y.max_mtpa) as max_mtpa
from stage.plants p
cross join unnest(p.max_mtpa) with ordinality as y (max_mtpa, step)
where p.output_id = %(output_id)s
group by y.step
order by y.step;

-- name: stores
-- Credits are not scaled here either.
with store as (
    select
        site_id, name, "group", node_id, max_mtpa, scaled_capacity_mt,
        %(cost_scale)s * coalesce(capital_cost, %(capital_cost)s * factor) as capital_cost,
        %(cost_scale)s * coalesce(fixed_cost, %(fixed_cost)s * factor) as fixed_cost,
        %(cost_scale)s * greatest(coalesce(cost_per_t, %(cost_per_t)s * factor), 0) as cost_per_t,
        coalesce(credit_per_t, %(credit_per_t)s) - least(cost_per_t, 0) as credit_per_t,
        %(cost_scale)s * coalesce(well_cost, %(well_cost)s * factor) as well_cost,
        %(cost_scale)s * coalesce(well_fixed_cost, %(well_fixed_cost)s * factor) as well_fixed_cost,
        coalesce(well_rate_mtpa, %(well_rate_mtpa)s) as well_rate_mtpa
    from site
    cross join lateral (select case when offshore then %(offshore_factor)s::double precision else 1 end) as at_sea (factor)
    where may_store and scaled_capacity_mt > 0 and 0 < any(max_mtpa)
)
insert into stage.stores (
    output_id, site_id, name, "group", node_id, max_mtpa, capacity_mt, capital_cost, fixed_cost, cost_per_t, credit_per_t,
    well_cost, well_fixed_cost, well_rate_mtpa
)
select %(output_id)s, * from store;

-- name: stores_with_costs
select from stage.stores
where output_id = %(output_id)s
    and (capital_cost + fixed_cost + cost_per_t + credit_per_t + well_cost + well_fixed_cost > 0 or well_rate_mtpa is not null)
limit 1;

-- name: pooled_sinks
-- One that never opens is no store, but its capacity is in its node's sum.
select node_id, scaled_capacity_mt, max_mtpa from site where may_store and scaled_capacity_mt > 0;

-- name: wells_without_rate
select site_id from stage.stores
where output_id = %(output_id)s and coalesce(well_rate_mtpa < 1e-4, well_cost + well_fixed_cost > 0)
order by site_id collate "C";

-- name: targets
select subject as country, array_agg(rate_mtpa order by year) as target_mtpa
from stage.rates
where output_id = %(rates_id)s and role = 'capture.target_mtpa'
group by subject;

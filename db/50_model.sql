-- The optimisation problems, as the solver and the audit read them. Select by problem_id.

create or replace function model.gap(objective double precision, bound double precision) returns double precision
language sql immutable parallel safe
return coalesce((objective - bound) / nullif(abs(objective), 0), (bound < 0)::integer);

comment on function model.gap is 'As a fraction of the objective. Where that is 0 and another plan might pay, it is 1.';

create or replace function model.may_store(kind text, offshore boolean, excluded text[]) returns boolean
language sql immutable parallel safe
return (
    select kind <> 'source' and not array[kind, shore, shore || '_' || kind] && excluded
    from (select case when offshore then 'offshore' else 'onshore' end) as side (shore)
);

comment on function model.may_store is 'Whether a site is a sink that storage.exclude leaves in.';

create or replace view model.parameters as
select output_id as problem_id, reference_year, discount_rate, fixed_cost_per_km, capacity_cost_per_km, shortfall_cost_per_t,
    accounting, recovery_factor, per_year, coalesce(options, '{}') as options
from stage.problems;

comment on view model.parameters is 'One row for each problem: a0, beta, the accounting, and as options the study keys that go straight to the model, by dotted name.';

create or replace view model.years as
select p.output_id as problem_id, step.*
from stage.problems p
cross join lateral (
    with step as (
        select
            y.year, span.years as span_years, discount.factor as discount_factor, p.price_per_t[y.step] as price_per_t,
            -- What 1 a year is worth over the step, and at least for a year. Annuities fall due at the end of a year.
            discount.factor * case
                when p.discount_rate < 1e-9 then greatest(span.years, 1)
                else (1 - power(1 + p.discount_rate, -greatest(span.years, 1))) / p.discount_rate
                    * case p.accounting when 'annuity' then 1 else 1 + p.discount_rate end
            end as worth
        from unnest(p.years) with ordinality as y (year, step)
        cross join lateral (select coalesce(p.years[y.step + 1] - y.year, p.tail_years) as years) as span
        cross join power(1 + p.discount_rate, p.reference_year - y.year) as discount (factor)
    )
    select
        year, span_years, discount_factor, worth / divisor as yearly_weight,
        case p.accounting
            when 'annuity' then p.recovery_factor * sum(worth) over (order by year desc) else discount_factor
        end / divisor as capital_weight,
        price_per_t
    from step, (select case when p.per_year then sum(worth) else 1 end from step) as whole (divisor)
) as step;

comment on view model.years is 'Time steps, with the years that each stands for, and what a yearly cost and an investment in it add to the objective.';

create or replace view model.nodes as
select p.output_id as problem_id, n.node_id, n.position, n.name, n.kind, n.country, n.offshore, n.capacity_mt, n.geom
from stage.problems p
join stage.nodes n on n.output_id in (p.nodes_id, p.candidates_id);

comment on view model.nodes is 'Nodes, with the Mt that each can store in all.';

create or replace view model.node_years as
select
    p.output_id as problem_id, n.node_id, step.year, coalesce(y.capture_mtpa, 0) as capture_mtpa,
    coalesce(y.injectivity_mtpa, 0) as injectivity_mtpa
from stage.problems p
join stage.nodes n on n.output_id in (p.nodes_id, p.candidates_id)
cross join unnest(p.years) as step (year)
left join stage.node_years y on (y.output_id, y.node_id, y.year) = (p.nodes_id, n.node_id, step.year);

comment on view model.node_years is 'Mt/y that each node captures, and can store, in each year.';

create or replace view model.pipes as
select
    p.output_id as problem_id, c.pipe_id, c.position, c.from_node, c.to_node, c.length_km, c.effective_km,
    greatest(
        coalesce(c.first_year, line.first_year, p.years[1]),
        of_mode.first_year,
        case when cardinality(c.countries) > 1 then p.cross_border_from end
    ) as first_year,
    cardinality(c.countries) > 1 as cross_border,
    c.countries,
    c.geom,
    coalesce(c.forced_mtpa, 0) as forced_mtpa,
    c.forced_by,
    c.mode,
    line.name,
    of_mode.first_year as mode_first_year
from stage.problems p
join stage.candidates c on c.output_id = p.candidates_id
left join stage.lines line on (line.output_id, line.line_id) = (p.lines_id, c.line_id)
cross join lateral (
    select (
        -- The first year of ships has a column of its own. Any other is a key that is marked FOR_MODEL.
        select case m.section when 'ships' then p.ships_from else (p.options ->> (m.section || '.first_year'))::integer end
        from model.modes m
        where m.mode = c.mode
    ) as first_year
) as of_mode;

comment on view model.pipes is 'Candidate pipes, with the first year in which each may be built, and any capacity that it must have by a year.';

create or replace view model.links as
select
    p.output_id as problem_id, c.pipe_id, price.piece,
    price.fixed_cost + price.fixed_cost_per_km * c.effective_km + coalesce(line.conversion_cost * c.line_share, 0)
        + coalesce((price.sea_fixed_cost_per_km - price.fixed_cost_per_km) * sea.effective_km, 0) as fixed_cost,
    price.cost_per_mtpa + price.capacity_cost_per_km * c.effective_km
        + coalesce((price.sea_capacity_cost_per_km - price.capacity_cost_per_km) * sea.effective_km, 0) as cost_per_mtpa,
    price.min_mtpa, coalesce(line.capacity_mtpa, price.max_mtpa, 'infinity') as max_mtpa,
    price.operating_share
        + coalesce((price.sea_operating_share - price.operating_share) * sea.effective_km / nullif(c.effective_km, 0), 0) as operating_share,
    price.cost_per_t + price.cost_per_t_km * c.length_km + coalesce(line.tariff_per_t * c.line_share, 0) as cost_per_t,
    coalesce(line.one_way, c.mode = any(array(select mode from model.modes where is_one_way))) as one_way
from stage.problems p
join stage.candidates c on c.output_id = p.candidates_id
join stage.prices price on (price.output_id, price.mode) = (p.output_id, c.mode)
left join stage.lines line on (line.output_id, line.line_id) = (p.lines_id, c.line_id)
left join stage.candidate_km sea on (sea.output_id, sea.pipe_id, sea.aspect, sea.name) = (c.output_id, c.pipe_id, 'terrain', 'offshore');

comment on view model.links is 'Each candidate with each straight piece of its cost curve: the sizes and the costs of one pipe on it.';

create or replace view model.plants as
select p.output_id as problem_id, s.site_id, s.node_id, s.max_mtpa, s.last_year, s.capital_cost, s.fixed_cost, s.cost_per_t,
    s.name, s.sector, s."group"
from stage.problems p
join stage.plants s on s.output_id = p.nodes_id;

comment on view model.plants is 'The sources among which capture is chosen.';

create or replace view model.stores as
select
    p.output_id as problem_id, s.site_id, s.node_id, s.max_mtpa, s.capacity_mt, s.capital_cost, s.fixed_cost, s.cost_per_t,
    s.credit_per_t, s.well_rate_mtpa, s.well_cost, s.well_fixed_cost, s.name, s."group"
from stage.problems p
join stage.outputs nodes on nodes.output_id = p.nodes_id and not nodes.details @> '{"pools_sinks": true}'
join stage.stores s on s.output_id = p.nodes_id;

comment on view model.stores is 'The sinks one by one, where storage has a cost, a limit names a group of them, or a node''s sums would overstate what its sinks can take.';

create or replace view model.targets as
select p.output_id as problem_id, nullif(t.country, '**') as country, t.target_mtpa
from stage.problems p
join stage.targets t on t.output_id = p.nodes_id;

comment on view model.targets is 'The least to capture in each year, by country or, under null, in the whole region.';

create or replace view model.pipe_countries as
select p.output_id as problem_id, c.pipe_id, part.country, part.length_share, part.cost_share
from stage.problems p
join stage.candidates c on c.output_id = p.candidates_id
cross join lateral (
    with routed as (
        select k.name, k.length_km, k.effective_km from stage.candidate_km k
        where (k.output_id, k.pipe_id, k.aspect) = (c.output_id, c.pipe_id, 'country')
    )
    select
        nullif(name, '--') as country,
        length_km / sum(length_km) over () as length_share,
        coalesce(effective_km / nullif(sum(effective_km) over (), 0), length_km / sum(length_km) over ()) as cost_share
    from routed
    union all
    select n.country, 0.5, 0.5
    from stage.nodes n
    where n.output_id in (p.nodes_id, p.candidates_id) and n.node_id in (c.from_node, c.to_node)
        and not exists (select from routed)
) as part;

comment on view model.pipe_countries is 'The shares of each candidate by country, null at sea. One that was not routed is halved between its ends.';

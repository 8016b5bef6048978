-- The study's limits, spelt out from a problem's options.

create or replace function model.by_step(amounts jsonb, years integer[]) returns double precision[]
language sql immutable parallel safe
return array(
    select case jsonb_typeof(amounts)
        when 'number' then amounts
        when 'array' then amounts -> (y.step::integer - 1)
        when 'object' then amounts -> y.year::text
    end::double precision
    from unnest(years) with ordinality as y (year, step)
    order by y.step
);

comment on function model.by_step is 'A number, a list or a table by year, as one value for each step; null where it gives none.';

create or replace view model.limits as
select
    p.output_id as problem_id, l.position::integer as position, l.keys ->> 'name' as name, l.keys ->> 'of' as quantity,
    narrowed.country as countries, narrowed.sector as sectors, narrowed."group" as groups,
    model.by_step(l.keys -> 'at_least', p.years) as at_least, model.by_step(l.keys -> 'at_most', p.years) as at_most
from stage.problems p
cross join jsonb_array_elements(p.options -> 'limits') with ordinality as l (keys, position)
cross join jsonb_to_record(l.keys -> 'where') as narrowed (country text[], sector text[], "group" text[]);

comment on view model.limits is 'The study''s limits, from position 1. A list is null where it does not narrow, and a step''s value where it is free.';

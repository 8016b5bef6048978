-- The study's limits, and what a plan uses of them.

create or replace view report.limits as
select
    r.run_id, l.position, l.name, l.quantity as "of", array_to_string(l.countries, ', ') as country,
    array_to_string(l.sectors, ', ') as sector, array_to_string(l.groups, ', ') as "group", y.year, y.at_least, y.at_most,
    u.used, u.binds
from result.runs r
join stage.problems p on p.output_id = r.problem_id
join model.limits l using (problem_id)
cross join unnest(p.years, l.at_least, l.at_most) as y (year, at_least, at_most)
left join result.limits u on (u.run_id, u.position, u.year) = (r.run_id, l.position, y.year)
where num_nonnulls(y.at_least, y.at_most) > 0;

comment on view report.limits is 'One row for each of the study''s limits, and each year in which it is set.';
comment on column report.limits.position is 'Its number among the study''s limits, from 1.';
comment on column report.limits.name is 'Its name; null if it has none.';
comment on column report.limits."of" is 'investment (in millions), pipeline_km, captured_mtpa, stored_mtpa, imported_mtpa or plants.';
comment on column report.limits.country is 'The two-letter ISO codes that it counts, with commas between; null for all.';
comment on column report.limits.sector is 'The sectors that it counts, with commas between; null for all.';
comment on column report.limits."group" is 'The groups of sites that it counts, with commas between; null for all.';
comment on column report.limits.at_least is 'The minimum; null where there is none.';
comment on column report.limits.at_most is 'The maximum; null where there is none.';
comment on column report.limits.used is 'The plan''s amount, in the same unit.';
comment on column report.limits.binds is 'Whether the limit is reached, or a short solve without it finds a cheaper plan that breaks it.';

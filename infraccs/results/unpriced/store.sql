-- name: store
insert into result.unpriced (run_id, length_km, investment)
values (%(run_id)s, %(length_km)s, %(investment)s)
on conflict do nothing;

-- name: lacking
select run_id from report.runs where unpriced_km is null order by is_current desc, run_id desc;

-- name: hold_if_lacking
-- The lock keeps a prune away.
select from result.runs
where run_id = %(run_id)s and (select unpriced_km is null from report.runs where run_id = %(run_id)s)
for key share;

-- name: columns
select c.relname as view, a.attname as name, t.typname as type
from pg_class c
join pg_attribute a on a.attrelid = c.oid and a.attnum > 0
join pg_type t on t.oid = a.atttypid
where c.relnamespace = 'report'::regnamespace and c.relkind in ('v', 'm')
order by c.relname, a.attnum;

-- name: runs_of_sweep
select run_id from report.sweep_runs where sweep_id = %(sweep_id)s and run_id is not null;

-- name: rows
select {columns} from report.{view} where {condition} order by {order};

-- name: in_degrees
ST_AsBinary(case when ST_SRID({shape}) in (0, 4326) then {shape} else ST_Transform({shape}, 4326) end) as {shape}

-- name: of_run
run_id = %(run_id)s

-- name: of_runs
run_id = any(%(run_ids)s::integer[])

-- name: of_sweep
sweep_id = %(sweep_id)s

-- name: of_sweeps_of_run
sweep_id in (select sweep_id from report.sweep_runs where run_id = %(run_id)s)

-- name: of_study
coalesce(study = %(study)s, true)

-- name: of_scenario
coalesce(scenario = %(scenario)s, true)

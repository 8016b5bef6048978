-- name: stored
-- A connection may be lost just after its commit. Or its job, meanwhile, is taken up by another worker.
select run_id
from result.runs
where (study, scenario) = (%(study)s, %(scenario)s) and (job_id = %(job_id)s or (%(is_retry)s and started_at = %(started_at)s));

-- name: open
insert into result.runs (
    study, scenario, version, status, objective, bound, currency, started_at, solve_seconds, settings,
    software, maps, problem_id, sites_id, rates_id, clusters_id, surface_id, in_sweep, job_id
)
values (
    %(study)s, %(scenario)s,
    (select coalesce(max(version), 0) + 1 from result.runs where (study, scenario) = (%(study)s, %(scenario)s)),
    %(status)s, %(objective)s, %(bound)s, %(currency)s, %(started_at)s, %(seconds)s, %(settings)s,
    %(software)s, %(maps)s, %(problem_id)s, %(sites_id)s, %(rates_id)s, %(clusters_id)s, %(surface_id)s, %(in_sweep)s, %(job_id)s
)
returning run_id;

-- name: seal
update result.runs set sealed = true where run_id = %(run_id)s;

-- name: software
select extname::text, extversion from pg_extension where extname in ('postgis', 'pgrouting')
union all
select 'postgresql', current_setting('server_version');

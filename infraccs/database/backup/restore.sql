-- name: limit_waiting
-- Readers queue up behind a lock that is waited for, so that wait is short.
set local lock_timeout = '30s';

-- name: tables
select schemaname || '.' || tablename as name
from pg_tables
where schemaname = any(%(schemas)s) and (schemaname, tablename) <> ('infraccs', 'alembic_version')
order by schemaname <> 'result', tablename <> 'runs', 1;

-- name: any_row
select from {table} limit 1;

-- name: in_use
-- Whoever builds or reuses outputs holds this lock, shared. A worker's row outlasts it, but its connections do not.
select
where not pg_try_advisory_xact_lock(hashtextextended('infraccs outputs', 0))
    or (
        exists (select from queue.procrastinate_workers where last_heartbeat > now() - interval '30 s')
        and exists (
            select from pg_stat_activity
            where datname = current_database() and application_name = 'infraccs' and pid <> pg_backend_pid()
        )
    );

-- name: lock
lock table {tables};

-- name: drop_schemas
drop schema {schemas} cascade;

-- name: finish
-- The backup's workers are not here. Their jobs show as stalled, and the next worker takes them up.
delete from queue.procrastinate_workers;
select infraccs.apply_grants();
select stage.index_graphs();

-- name: not_restored
select name
from unnest(%(names)s::text[]) as name
left join pg_class c on c.oid = to_regclass(name)
where c.oid is null or (c.relkind = 'r' and name <> all(%(tables)s) and name <> 'infraccs.alembic_version');

-- name: count_runs
select count(*) from result.runs;

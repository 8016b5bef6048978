-- name: avoid_our_schemas
-- For a role named like one of our schemas, "$user" would put an analyst's own tables there.
select set_config('search_path', array_to_string(array_remove(regexp_split_to_array(current_setting('search_path'), '\s*,\s*'), '"$user"'), ', '), false)
where current_user = any(%(schemas)s);

-- name: reach_extensions
-- Hosted servers keep extensions in a schema of their own, and pgRouting calls itself by unqualified names.
select set_config('search_path', concat_ws(', ', nullif(current_setting('search_path'), ''), string_agg(distinct quote_ident(n.nspname), ', ')), false)
from pg_extension e
join pg_namespace n on n.oid = e.extnamespace
where e.extname = any(%(extensions)s) and n.nspname <> all(current_schemas(true));

-- name: lock
select pg_advisory_xact_lock(hashtextextended('infraccs upgrade', 0));

-- name: is_ours
select from pg_tables where schemaname = 'infraccs' and tablename = 'alembic_version';

-- name: stamp
-- Kept in the catalogue, which every role can read, so that a mere reader can tell that all is up to date.
select obj_description(oid, 'pg_namespace') as stamp from pg_namespace where nspname = 'infraccs';

-- name: revision
select version_num from infraccs.alembic_version;

-- name: record_stamp
select infraccs.record_definitions(%(stamp)s);

-- name: extension
select installed_version from pg_available_extensions where name = %(name)s;

-- name: closed_extension_schemas
select distinct extnamespace::regnamespace::text as name
from pg_extension
where extname = any(%(extensions)s) and not has_schema_privilege(coalesce(%(role)s::name, current_user), extnamespace, 'usage')
order by 1;

-- name: missing_schemas
select name from unnest(%(schemas)s::text[]) as name where to_regnamespace(name) is null;

-- name: schemas_in_use
-- An empty schema is free: an administrator may have made it for us.
select n.nspname::text as name
from pg_namespace n
where n.nspname = any(%(schemas)s)
  and exists (
    select from pg_depend d
    where d.refclassid = 'pg_namespace'::regclass and d.refobjid = n.oid and d.classid <> 'pg_default_acl'::regclass
  )
order by 1;

-- name: has_queue
select from pg_tables where schemaname = 'queue' and tablename = 'procrastinate_jobs';

-- name: search_path
select current_setting('search_path');

-- name: set_search_path
select set_config('search_path', %(path)s, true);

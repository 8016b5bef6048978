-- name: login
select
    r.rolcanlogin as can_log_in,
    r.rolsuper or r.rolcreaterole or r.rolname = current_user or pg_has_role(r.oid, 'pg_write_all_data', 'member')
        or pg_has_role(r.oid, (select relowner from pg_class where oid = 'report.runs'::regclass), 'member') as is_powerful
from pg_roles r
where r.rolname = %(name)s;

-- name: grantor
select
    quote_ident(current_user) as name, rolcreaterole or rolsuper as creates_roles,
    current_setting('transaction_read_only')::boolean as is_read_only,
    (select pg_has_role(relowner, 'usage') from pg_class where (relnamespace, relname) = ('report'::regnamespace, 'runs')) as is_owner
from pg_roles
where rolname = current_user;

-- name: not_administered
select quote_ident(rolname) as name
from pg_roles
where rolname in (%(name)s, infraccs.group_role(%(level)s)) and not pg_has_role(oid, 'member with admin option')
order by 1;

-- name: create_login
create role {login} login;

-- name: take_its_path
-- For this transaction, and only if an extension is off the usual path. A path that the login has is kept.
select set_config('search_path', coalesce(
    (
        select substr(setting, length('search_path=') + 1)
        from pg_db_role_setting cross join unnest(setconfig) as setting
        where starts_with(setting, 'search_path=')
            and setrole in (0, (select oid from pg_roles where rolname = %(name)s))
            and setdatabase in (0, (select oid from pg_database where datname = current_database()))
        order by setrole = 0, setdatabase = 0
        limit 1
    ),
    (select reset_val from pg_settings where name = 'search_path')
), true)
where exists (select from pg_extension where extname = any(%(extensions)s) and extnamespace::regnamespace::text <> 'public');

-- name: add_extensions
select set_config('search_path', concat_ws(', ', nullif(current_setting('search_path'), ''), string_agg(distinct quote_ident(n.nspname), ', ')), true)
from pg_extension e
join pg_namespace n on n.oid = e.extnamespace
where e.extname = any(%(extensions)s) and n.nspname <> all(current_schemas(true));

-- name: keep_path
alter role {login} in database {database} set search_path from current;

-- name: read_only
alter role {login} in database {database} set default_transaction_read_only = on;

-- name: read_write
alter role {login} in database {database} reset default_transaction_read_only;

-- name: set_password
alter role {login} password {hashed};

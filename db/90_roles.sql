-- Who may do what. Roles belong to the whole server, so each database has three of its own. They are made with the
-- first login that needs one, since not every owner of a database may create roles.

create or replace function infraccs.group_role(level text) returns name
language sql stable
return format('infraccs_%ss_%s', level,
    case when octet_length(current_database()) > 40 then md5(current_database()) else current_database() end)::name;

comment on function infraccs.group_role is 'The name of this database''s role for each reader, loader or admin.';

create or replace function infraccs.apply_grants() returns void
language plpgsql volatile as $$
declare
    levels constant text[] := array['reader', 'loader', 'admin'];
    item record;
begin
    -- Each level has the rights of those before it.
    for item in
        with relation as (
            select c.oid::regclass::text as name, c.relnamespace::regnamespace::text as schema, c.relkind as kind
            from pg_class c
            where c.relkind in ('r', 'v', 'S') and pg_has_role(c.relowner, 'usage')
        ),
        may (level, what) as (
            select 'reader', format('connect on database %I', current_database())
            union all select 'reader', 'usage on schema report'
            union all select 'reader', 'usage on schema ' || extnamespace::regnamespace from pg_extension
                where extname in ('postgis', 'pgrouting') and not has_schema_privilege('public', extnamespace, 'usage')
                    and has_schema_privilege(extnamespace, 'usage with grant option')
            union all select 'reader', 'select on ' || name from relation where schema = 'report'
            union all select 'loader', format('temporary on database %I', current_database())
            union all select 'loader', 'usage on schema input, stage, model, result, infraccs, work, queue'
            union all select 'loader', 'select on ' || name from relation where schema in ('input', 'stage', 'model', 'result', 'infraccs', 'work', 'queue')
            union all select 'loader', 'insert, update, delete on ' || name from relation where schema in ('input', 'work', 'queue') and kind = 'r'
            union all select 'loader', 'usage on ' || name from relation where schema = 'queue' and kind = 'S'
            union all select 'loader', 'insert on ' || name from relation where schema in ('stage', 'result') and kind = 'r'
            union all select 'loader', 'update on stage.outputs, result.runs'  -- to seal them
            union all select 'loader', 'execute on function stage.drop_old_graphs, stage.index_graphs, report.request_run, report.cancel_job'
            union all select 'admin', 'execute on function result.prune'
        )
        select may.what, r.rolname
        from may
        cross join unnest(levels[array_position(levels, may.level):]) as holder
        join pg_roles r on r.rolname = infraccs.group_role(holder)
    loop
        execute format('grant %s to %I', item.what, item.rolname);
    end loop;
end $$;

comment on function infraccs.apply_grants is 'Gives the roles that exist their rights on all that there is now.';

revoke execute on function stage.drop_old_graphs, stage.index_graphs, result.prune, report.request_run, report.cancel_job from public;
select infraccs.apply_grants();

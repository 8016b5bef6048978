-- name: grants
select g.rolname as role, pg_get_userbyid(m.grantor) as grantor
from unnest(%(levels)s::text[]) as level
join pg_roles g on g.rolname = infraccs.group_role(level)
join pg_auth_members m on m.roleid = g.oid and m.member = (select oid from pg_roles where rolname = %(login)s)
order by 1, 2;

-- name: group
select name, g.oid is not null as is_there, pg_has_role(%(login)s::name, g.oid, 'usage') as inherits
from infraccs.group_role(%(level)s) as name
left join pg_roles g on g.rolname = name;

-- name: create_group
create role {group};

-- name: join
grant {group} to {login};

-- name: join_and_inherit
grant {group} to {login} with inherit true;

-- name: revoke
revoke {group} from {login};

-- name: revoke_from_grantor
revoke {group} from {login} granted by {grantor};

-- name: apply_grants
select infraccs.apply_grants();

-- name: excess
-- A role that the login does not inherit from counts too, since SET ROLE reaches it.
with held as (select oid, rolname from pg_roles where pg_has_role(%(login)s::name, oid, 'member'))
select 'act as ' || rolname as what
from held
where rolname in (select infraccs.group_role(level) from unnest(%(levels)s::text[]) as level)
union
select 'change ' || c.oid::regclass
from held
cross join pg_class c
where c.oid = any(%(tables)s::text[]::regclass[])
    and (has_table_privilege(held.oid, c.oid, 'delete, truncate') or has_any_column_privilege(held.oid, c.oid, 'insert, update'))
union
select 'run ' || name
from held
cross join unnest(%(functions)s::text[]) as name
where has_function_privilege(held.oid, name::regproc, 'execute')
order by 1;

-- A run, and each stage output that it refers to, is sealed by the transaction that writes it. From then on no row
-- of it can be added, changed or removed.

create or replace function infraccs.refuse_change() returns trigger
language plpgsql volatile as $$
begin
    if tg_op = 'DELETE' and current_setting('infraccs.evicting', true) = 'on' then
        return null;  -- see stage.drop_old_graphs and result.prune
    end if;
    raise exception '%.% cannot be changed: stored runs must read the same for ever', tg_table_schema, tg_table_name
        using errcode = 'restrict_violation', hint = 'Edit the tables in input, or the study, and run it again.';
end $$;

-- The arguments name the table that holds the seal, and its key.
create or replace function infraccs.refuse_late_rows() returns trigger
language plpgsql volatile as $$
declare
    late boolean;
begin
    execute format('select bool_or(sealed) from %s where %2$I in (select %2$I from added)', tg_argv[0], tg_argv[1])
        into late;
    if late then
        raise exception 'rows cannot be added to a finished part of %.%', tg_table_schema, tg_table_name
            using errcode = 'restrict_violation', hint = 'Edit the tables in input, or the study, and run it again.';
    end if;
    return null;
end $$;

-- For tables of millions of rows, where looking at each new one would slow the writing. An output that is not yet
-- sealed is seen only by the transaction that builds it.
create or replace function infraccs.refuse_unless_building() returns trigger
language plpgsql volatile as $$
begin
    if not exists (select from stage.outputs where not sealed) then
        raise exception 'rows cannot be added to a finished part of %.%', tg_table_schema, tg_table_name
            using errcode = 'restrict_violation', hint = 'Edit the tables in input, or the study, and run it again.';
    end if;
    return null;
end $$;

-- Runs at commit. The argument names the table's key.
create or replace function infraccs.refuse_unsealed() returns trigger
language plpgsql volatile as $$
declare
    left_open boolean;
begin
    execute format('select not sealed from %s where %2$I = ($1).%2$I', tg_relid::regclass, tg_argv[0])
        into left_open using new;
    if left_open then
        raise exception 'a row of %.% must be sealed by the transaction that adds it', tg_table_schema, tg_table_name
            using errcode = 'restrict_violation', hint = 'Edit the tables in input, or the study, and run it again.';
    end if;
    return null;
end $$;

do $$
declare
    t record;
begin
    for t in
        select format('%I.%I', schemaname, tablename) as name, seal.holder, seal.key
        from pg_tables
        join (values ('stage', 'stage.outputs', 'output_id'), ('result', 'result.runs', 'run_id'))
            as seal (schema, holder, key) on seal.schema = schemaname
    loop
        if t.name in ('stage.graph', 'stage.cost_surface') then
            execute format('create or replace trigger sealed before update or delete or truncate on %s
                            execute function infraccs.refuse_change()', t.name);
            execute format('create or replace trigger sealed_rows before insert on %s
                            execute function infraccs.refuse_unless_building()', t.name);
        elsif t.name = t.holder then
            execute format('create or replace trigger sealed before delete or truncate on %s
                            execute function infraccs.refuse_change()', t.name);
            execute format('create or replace trigger sealed_rows before update on %s for each row when (old.sealed)
                            execute function infraccs.refuse_change()', t.name);
            execute format('create or replace trigger starts_open before insert on %s for each row when (new.sealed)
                            execute function infraccs.refuse_change()', t.name);
            execute format('drop trigger if exists ends_sealed on %s', t.name);
            execute format('create constraint trigger ends_sealed after insert on %s initially deferred for each row
                            execute function infraccs.refuse_unsealed(%L)', t.name, t.key);
        else
            execute format('create or replace trigger sealed before update or delete or truncate on %s
                            execute function infraccs.refuse_change()', t.name);
            -- A run from before the estimate may be given its one row later. The primary key refuses a second.
            continue when t.name = 'result.unpriced';
            execute format('create or replace trigger sealed_rows after insert on %s referencing new table as added
                            execute function infraccs.refuse_late_rows(%L, %L)', t.name, t.holder, t.key);
        end if;
    end loop;
end $$;

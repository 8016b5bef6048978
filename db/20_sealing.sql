-- A run, and each stage output that it refers to, is sealed by the transaction that writes it. From then on no row
-- of it can be added, changed or removed.

create or replace function infraccs.refuse_change() returns trigger
language plpgsql volatile as $$
begin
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
            -- No run refers to these, and looking at each of their millions of rows would slow the writing.
            execute format('create or replace trigger sealed before update on %s
                            execute function infraccs.refuse_change()', t.name);
        elsif t.name = t.holder then
            execute format('create or replace trigger sealed before delete or truncate on %s
                            execute function infraccs.refuse_change()', t.name);
            execute format('create or replace trigger sealed_rows before update on %s for each row when (old.sealed)
                            execute function infraccs.refuse_change()', t.name);
        else
            execute format('create or replace trigger sealed before update or delete or truncate on %s
                            execute function infraccs.refuse_change()', t.name);
            execute format('create or replace trigger sealed_rows after insert on %s referencing new table as added
                            execute function infraccs.refuse_late_rows(%L, %L)', t.name, t.holder, t.key);
        end if;
    end loop;
end $$;

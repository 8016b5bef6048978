-- The most used views again, for the latest version of each scenario alone, and the comments that all views share.

do $$
declare
    name text;
    item record;
begin
    foreach name in array array['runs', 'years', 'country_years', 'sites', 'nodes', 'builds', 'flows', 'costs', 'limits', 'lines'] loop
        -- Study and scenario follow run_id, so that a column added to the view lands at the end here too.
        execute format(
            'create or replace view report.%I as select %s from report.%I v join report.runs r using (run_id) where r.is_current and not r.in_sweep',
            'current_' || name,
            (
                select string_agg(case attname when 'run_id' then 'v.run_id, r.study, r.scenario' else format('v.%I', attname) end, ', ' order by attnum)
                from pg_attribute
                where attrelid = format('report.%I', name)::regclass and attnum > 0 and attname not in ('study', 'scenario')
            ),
            name
        );
        execute format('comment on view report.%I is %L', 'current_' || name, format('The rows of report.%s for the latest version of each scenario, sweeps aside.', name));
        for item in
            select attname, col_description(attrelid, attnum) as meaning
            from pg_attribute
            where attrelid = format('report.%I', name)::regclass and attnum > 0
        loop
            execute format('comment on column report.%I.%I is %L', 'current_' || name, item.attname, item.meaning);
        end loop;
    end loop;

    for item in
        select c.relname, a.attname, usual.meaning
        from pg_class c
        join pg_attribute a on a.attrelid = c.oid
        join (values
            ('fid', 'A key that is unique in this view, for QGIS.'),
            ('run_id', 'The run; see report.runs.'),
            ('study', 'Name of the study.'),
            ('scenario', 'Name of the scenario.'),
            ('mode', (select string_agg(format('%s: %s.', mode, lower(label)), ' ' order by position) from model.modes)),
            ('year', 'The time step, as its first year.'),
            ('longitude', 'Of the point, or of the middle of the line, in degrees east.'),
            ('latitude', 'Of the point, or of the middle of the line, in degrees north.'),
            ('start_longitude', 'Where geom starts, in degrees east.'),
            ('start_latitude', 'Where geom starts, in degrees north.'),
            ('end_longitude', 'Where geom ends, in degrees east.'),
            ('end_latitude', 'Where geom ends, in degrees north.')
        ) as usual (name, meaning) on usual.name = a.attname
        where c.relnamespace = 'report'::regnamespace and c.relkind = 'v' and pg_has_role(c.relowner, 'usage')
            and (
                col_description(c.oid, a.attnum) is null
                -- Our list of the modes grows. It is told from a user's own comment by how it starts.
                or a.attname = 'mode' and starts_with(col_description(c.oid, a.attnum), split_part(usual.meaning, ' ', 1))
            )
    loop
        execute format('comment on column report.%I.%I is %L', item.relname, item.attname, item.meaning);
    end loop;
end $$;

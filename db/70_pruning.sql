-- The one way to remove runs. A scenario's latest version always stays, so version numbers never repeat.

create or replace function result.prune(run_ids integer[]) returns setof integer
language plpgsql volatile security definer set search_path = pg_catalog, pg_temp as $$
begin
    perform set_config('infraccs.evicting', 'on', true);
    return query
    delete from result.runs
    where run_id = any(run_ids) and run_id in (select run_id from report.runs where not is_current)
    returning run_id;
    -- Whoever builds or reuses outputs holds this lock, shared, since no stored run refers to them yet.
    if pg_try_advisory_xact_lock(hashtextextended('infraccs outputs', 0)) then
        delete from stage.outputs where stage = 'problem' and output_id not in (select problem_id from result.runs);
        delete from stage.outputs o
        where stage in ('nodes', 'candidates', 'sites', 'rates', 'clusters', 'surface') and not exists (
            select
            from result.runs r
            join stage.problems p on p.output_id = r.problem_id
            join stage.outputs c on c.output_id = p.candidates_id
            -- Refined candidates keep those that they began with, which the next run would have to route again.
            left join stage.outputs base on base.fingerprint = c.inputs ->> 'refines'
            cross join unnest(array[p.nodes_id, p.candidates_id, base.output_id, r.sites_id, r.rates_id, r.clusters_id, r.surface_id]) as used
            where used = o.output_id
        );
        delete from stage.outputs
        where stage in ('borders', 'elevation', 'factors', 'shapes', 'lines') and output_id not in (
            select value::integer
            from (select maps from result.runs union select maps from input.scenarios) as holder
            cross join jsonb_each(holder.maps)
        );
    end if;
    perform set_config('infraccs.evicting', 'off', true);
end $$;

comment on function result.prune is 'Removes those of the runs that are not current, and the stage outputs and maps that no run or loaded scenario uses.';

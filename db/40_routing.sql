-- Least-cost paths, by pgRouting.
--
-- A vertex is a cell's id or, below zero, a node. The caller fills two temporary tables:
--   spurs (source, target, cost, country)   links from nodes to the cells and nodes around them
--   wanted (source, target)                 the pairs to join
-- All pairs go into one call, because loading the graph costs more than searching it.

create or replace function stage.least_cost_paths(
    graph_id integer,
    within_country text default null,  -- keep to this country's land and the sea ...
    first_cell integer default null,   -- ... and to the block of the grid between these two corners
    last_cell integer default null,
    grid_columns integer default null
) returns table (source bigint, target bigint, cost double precision, vertices bigint[])
language plpgsql volatile as $$
declare
    on_ground text := case when within_country is null then 'true'
        else format('country in (%L, %L)', within_country, '--') end;
    in_block text := case when first_cell is null then 'true' else format(
        'source between %s and %s and source %% %s between %s and %s',
        first_cell, last_cell, grid_columns, first_cell % grid_columns, last_cell % grid_columns) end;
begin
    return query
    select p.start_vid, p.end_vid, max(p.agg_cost), array_agg(p.node order by p.path_seq)
    from pgr_dijkstra(
        format(
            'select link_id as id, source, target, cost from stage.graph where output_id = %1$s and %2$s and %3$s
             union all
             select 0, source, target, cost from pg_temp.spurs where %2$s',
            graph_id, on_ground, in_block),
        'select source, target from pg_temp.wanted',
        directed => false
    ) as p
    group by p.start_vid, p.end_vid;
end $$;

comment on function stage.least_cost_paths is 'The cheapest path for each wanted pair that has one.';

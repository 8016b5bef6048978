-- Lines: consecutive stretches of one mode, year and size, joined into the pipelines that people would name.

create or replace function result.chains(successors integer[]) returns table (item integer, head integer, place integer)
language plpgsql immutable parallel safe as $$
declare
    total constant integer := coalesce(cardinality(successors), 0);
    follows boolean[] := array_fill(false, array[total]);
    is_placed boolean[] := array_fill(false, array[total]);
    in_rings boolean;
begin
    for k in 1..total loop
        if successors[k] is not null then
            follows[successors[k]] := true;
        end if;
    end loop;
    -- What the first pass leaves are rings, which stretches form if they are first used in different years.
    foreach in_rings in array array[false, true] loop
        for k in 1..total loop
            continue when follows[k] and not in_rings;
            head := k;
            item := k;
            place := 0;
            while not is_placed[item] loop
                is_placed[item] := true;
                place := place + 1;
                return next;
                item := successors[item];
            end loop;
        end loop;
    end loop;
end $$;

comment on function result.chains is 'Given the successor of each item, or null: the first item of its chain, and its place there. No two share a successor.';

create or replace view report.line_builds as
select r.run_id, joined.line_id, joined.position, joined.pipe_id, joined.year, joined.number, joined.backwards
from result.runs r
join stage.problems p on p.output_id = r.problem_id
cross join lateral (
    with stretch as materialized (
        select
            row_number() over (order by c.position, b.number)::integer as item,
            dense_rank() over (order by b.mode, b.year, b.commercial_diameter_in, c.line_id) as sort,
            b.pipe_id, b.year, b.number, b.capacity_mtpa, b.investment, c.from_node, c.to_node,
            coalesce(first_use.backwards, false) as backwards
        from result.builds b
        cross join lateral (
            select * from stage.candidates c where (c.output_id, c.pipe_id) = (p.candidates_id, b.pipe_id) limit 1
        ) as c
        left join lateral (
            select f.flow_mtpa < 0 as backwards
            from result.flows f
            where (f.run_id, f.pipe_id) = (b.run_id, b.pipe_id) and f.year >= b.year and f.flow_mtpa <> 0
            order by f.year
            limit 1
        ) as first_use on true
        where b.run_id = r.run_id and b.mode = any(array(select mode from model.modes where is_new_pipe or is_existing))
    ),
    -- At a node, the largest stretch that arrives goes on as the largest of its sort that leaves, the second as the
    -- second, and so on. So a trunk passes its branches, and parallel pipes stay apart.
    tip as (
        select s.item, s.sort, t.node_id, t.leaves,
            row_number() over (partition by s.sort, t.node_id, t.leaves order by round(s.capacity_mtpa::numeric, 6) desc, s.item) as rank
        from stretch s
        cross join lateral (values (s.from_node, not s.backwards), (s.to_node, s.backwards)) as t (node_id, leaves)
    ),
    meeting as (
        select min(item) filter (where not leaves) as item, min(item) filter (where leaves) as successor
        from tip
        group by sort, node_id, rank
    ),
    chained as (
        select s.*, chain.head, chain.place, sum(s.investment::numeric) over (partition by chain.head) as line_investment
        from result.chains(array(select successor from meeting where item is not null order by item)) as chain
        full join stretch s using (item)  -- never a nested loop, however few rows the planner expects
    )
    select
        dense_rank() over (order by year, round(line_investment, 6) desc, head)::integer as line_id, place as position,
        pipe_id, year, number, backwards
    from chained
) as joined;

comment on view report.line_builds is 'One row for each pipe laid and stretch of pipeline reused, with its place in a line. Join report.builds on pipe_id and number.';
comment on column report.line_builds.line_id is 'Its line; see report.lines.';
comment on column report.line_builds.position is 'Its place along the line, from 1.';
comment on column report.line_builds.pipe_id is 'Its route.';
comment on column report.line_builds.year is 'The year in which it is laid.';
comment on column report.line_builds.number is 'Counts the builds on its route, from 1.';
comment on column report.line_builds.backwards is 'Whether the line runs from the route''s to_node to its from_node.';

create or replace view report.lines as
select
    result.feature_id(r.run_id, l.line_id) as fid, r.run_id, l.line_id,
    l.name || coalesce(' (' || nullif(l.namesake, 1) || ')', '') as name, l.mode, l.year, l.commercial_diameter_in,
    l.length_km, l.investment, l.capacity_mtpa, l.min_capacity_mtpa, l.from_node, l.to_node, l.cross_border, l.pipe_ids,
    d.longitude, d.latitude, d.start_longitude, d.start_latitude, d.end_longitude, d.end_latitude,
    d.geom::geometry(LineString, 4326) as geom, l.designed_investment
from result.runs r
join stage.problems p on p.output_id = r.problem_id
cross join lateral (
    with stretch as (
        select
            m.line_id, m.position, m.pipe_id, m.year, b.mode, b.commercial_diameter_in, b.capacity_mtpa, b.investment,
            c.length_km, cardinality(c.countries) > 1 as cross_border, c.line_id as existing_id,
            case when m.backwards then c.to_node else c.from_node end as from_node,
            case when m.backwards then c.from_node else c.to_node end as to_node,
            way.geom,
            (
                select d.investment from result.designed_pipes d where (d.run_id, d.pipe_id, d.number) = (r.run_id, m.pipe_id, m.number)
            ) as designed_investment,
            -- At the 180th meridian, one stretch may end a whole turn from where the next starts.
            round((lag(ST_X(ST_EndPoint(way.geom))) over along - ST_X(ST_StartPoint(way.geom))) / 360) as turns
        from report.line_builds m
        cross join lateral (
            select * from result.builds b where (b.run_id, b.pipe_id, b.year, b.number) = (r.run_id, m.pipe_id, m.year, m.number) limit 1
        ) as b
        cross join lateral (
            select * from stage.candidates c where (c.output_id, c.pipe_id) = (p.candidates_id, m.pipe_id) limit 1
        ) as c
        cross join lateral (select case when m.backwards then ST_Reverse(c.geom) else c.geom end) as way (geom)
        where m.run_id = r.run_id
        window along as (partition by m.line_id order by m.position)
    ),
    line as materialized (
        select
            line_id, mode, year, commercial_diameter_in, existing_id, sum(length_km order by position) as length_km,
            sum(investment order by position) as investment, max(capacity_mtpa) as capacity_mtpa,
            sum(designed_investment order by position) as designed_investment,
            min(capacity_mtpa) as min_capacity_mtpa, bool_or(cross_border) as cross_border,
            (array_agg(from_node order by position))[1] as from_node, (array_agg(to_node order by position desc))[1] as to_node,
            string_agg(pipe_id, ',' order by position) as pipe_ids,
            ST_MakeLine(ST_Translate(geom, 360 * coalesce(all_turns, 0), 0) order by position) as geom
        from (select *, sum(turns) over (partition by line_id order by position) as all_turns from stretch) as unwound
        group by line_id, mode, year, commercial_diameter_in, existing_id
    ),
    node as materialized (
        select
            n.node_id, n.position, coalesce(n.name, case when n.kind <> 'junction' then n.node_id end) as name,
            cosd(ST_Y(n.geom)) * cosd(ST_X(n.geom)) as x, cosd(ST_Y(n.geom)) * sind(ST_X(n.geom)) as y, sind(ST_Y(n.geom)) as z
        from stage.nodes n
        where n.output_id in (p.nodes_id, p.candidates_id)
    ),
    label as materialized (
        select jsonb_object_agg(n.node_id, coalesce(
            n.name,
            (
                select 'junction near ' || near.name
                from node near
                where near.name is not null
                order by near.x * n.x + near.y * n.y + near.z * n.z desc, near.position
                limit 1
            ),
            n.node_id
        )) as by_node
        from node n
        where n.node_id = any(array(select from_node from line union select to_node from line))
    )
    select line.*, title.name, row_number() over (partition by title.name order by line.line_id) as namesake
    from line
    cross join label
    left join stage.lines existing on (existing.output_id, existing.line_id) = (p.lines_id, line.existing_id)
    cross join lateral (
        select concat(existing.name || ': ', label.by_node ->> line.from_node, ' – ', label.by_node ->> line.to_node)
    ) as title (name)
) as l
cross join result.drawn(l.geom) as d;

comment on view report.lines is 'One row for each pipeline: consecutive stretches of one mode, year and commercial size, in the direction of their first flow. Where several meet, the largest goes on.';
comment on column report.lines.line_id is 'The line, within its run: counted from 1, by year and then by falling investment.';
comment on column report.lines.name is 'Its two ends, after the name of an existing pipeline. A junction is called after the nearest named node, and lines of one name are numbered.';
comment on column report.lines.year is 'The year in which it is laid, or taken into use.';
comment on column report.lines.commercial_diameter_in is 'Its size, in inches; null for a reused pipeline, and where no commercial size is large enough.';
comment on column report.lines.length_km is 'Length, in km.';
comment on column report.lines.investment is 'Its cost, undiscounted, in millions.';
comment on column report.lines.capacity_mtpa is 'Capacity of its largest stretch, in Mt/y.';
comment on column report.lines.min_capacity_mtpa is 'Capacity of its smallest stretch, in Mt/y.';
comment on column report.lines.from_node is 'The node at which it starts.';
comment on column report.lines.to_node is 'The node at which it ends.';
comment on column report.lines.cross_border is 'Whether any of its routes crosses a border.';
comment on column report.lines.pipe_ids is 'Its routes from start to end, with commas between; report.line_builds has them as rows.';
comment on column report.lines.designed_investment is 'With hydraulics: the cost of its designed pipes, without pumps, undiscounted, in millions.';
comment on column report.lines.geom is 'Line from from_node to to_node, EPSG:4326.';

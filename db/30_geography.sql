-- Where a place lies.

create or replace function stage.within_bounds(place geometry, bounds double precision[]) returns boolean
language sql immutable parallel safe
return ST_Y(place) between bounds[2] and bounds[4] and case
    when bounds[1] <= bounds[3] then ST_X(place) between bounds[1] and bounds[3]
    else ST_X(place) >= bounds[1] or ST_X(place) <= bounds[3]
end;

comment on function stage.within_bounds is
    'Whether a point is within west, south, east, north. West above east crosses the 180th meridian.';

create or replace function stage.place_json(place geometry) returns jsonb
language sql immutable parallel safe
return ST_AsGeoJSON(place, 15, 2)::jsonb;

comment on function stage.place_json is 'The same as to_jsonb(place), which looks up the coordinate system anew for each row.';

create or replace function stage.row_json(item anyelement, place jsonb) returns jsonb
language sql stable parallel safe as $$
    select jsonb_strip_nulls(to_jsonb(jsonb_populate_record(item, '{"geom": null}'))) || jsonb_build_object('geom', place)
$$;

comment on function stage.row_json is 'The same as to_jsonb(item) less its nulls, given the place_json of its geom.';

-- Borders that were just loaded have no statistics, and the planner would then go through every polygon for every
-- place. Here and below, the setting and the "+ 0" leave it only the spatial index.
create or replace function stage.country_at(borders_id integer, place geometry) returns text
language sql stable parallel safe set enable_seqscan = off
return (select min(b.country) from stage.borders b where b.output_id + 0 = borders_id and ST_Intersects(b.geom, place));

comment on function stage.country_at is 'The country whose land a point is on; null at sea.';

create or replace function stage.land_near(borders_id integer, place geometry, countries text[], margin_m double precision)
returns table (country text, geom geometry) language sql stable parallel safe set enable_seqscan = off rows 5
begin atomic
    -- The index ranks by degrees, so the land that it finds first only tells how far to look.
    with reach as materialized (
        select 1e-6 + 1.05 * degrees((ST_DistanceSphere(ST_ClosestPoint(first.geom, place), place) + margin_m) / 6371e3) as north
        from (
            select b.geom
            from stage.borders b
            where b.output_id + 0 = borders_id and (countries is null or b.country = any(countries))
            order by b.geom <-> place
            limit 1
        ) as first
    ),
    near as materialized (
        select b.country, ST_ClipByBox2D(b.geom, around.box) as geom
        from reach
        cross join lateral (
            select ST_Expand(
                ST_Translate(place, shift, 0),
                case when abs(ST_Y(place)) + north < 90 then asind(sind(north) / cosd(ST_Y(place))) else 360 end,
                north
            ) as box
            from (values (0), (-360 * sign(ST_X(place)))) as side (shift)
        ) as around
        join stage.borders b on b.geom && around.box
        where b.output_id + 0 = borders_id and (countries is null or b.country = any(countries))
    )
    select country, geom from near where not ST_IsEmpty(geom);
end;

comment on function stage.land_near is
    'Cuts out the nearest land and all that is up to a margin further away, on each side of the 180th meridian.';

create or replace function stage.nearest_country(borders_id integer, place geometry, countries text[]) returns text
language sql stable parallel safe
return (
    -- Distances on the globe are slow for a long coast, so they are taken only to the land nearby, and only if
    -- several countries have some.
    with land as materialized (select * from stage.land_near(borders_id, place, countries, 0))
    select country
    from land
    order by
        case when (select count(distinct country) from land) > 1 then
            ST_Distance(ST_Segmentize(geom, 1)::geography, place::geography, false)
        end,
        country
    limit 1
);

comment on function stage.nearest_country is 'The country with the nearest land, among those listed, or among all.';

-- The functions below give the same answers for many places at once. PostGIS indexes the edges of a shape that it is
-- given several times in a row, so they take one shape after another, each with all the places near it.
-- "offset 0" keeps the planner to that order.

create or replace function stage.by_degree(places geometry[])
returns table (numbers bigint[], points geometry[], extent geometry) language sql immutable parallel safe
begin atomic
    select array_agg(number), array_agg(point), ST_Envelope(ST_Collect(point))
    from unnest(places) with ordinality as place (point, number)
    where point is not null
    group by floor(ST_X(point)), floor(ST_Y(point));
end;

comment on function stage.by_degree is 'The places in each cell of one degree, with their numbers in the list.';

create or replace function stage.countries_at(borders_id integer, places geometry[]) returns text[]
language sql stable parallel safe set enable_seqscan = off
return array(
    select min(country)
    from (
        select place.number, pair.country
        from (
            select b.country, b.geom, cell.numbers, cell.points
            from stage.by_degree(places) as cell
            join stage.borders b on b.output_id + 0 = borders_id and b.geom && cell.extent
            order by b.part
            offset 0
        ) as pair
        cross join lateral (select ST_Force2D(pair.geom) offset 0) as unpacked (geom)  -- or it is unpacked for each place
        cross join lateral (
            select number
            from (select unnest(pair.numbers), unnest(pair.points)) as each (number, point)
            where ST_Intersects(unpacked.geom, point)
            offset 0
        ) as place
        union all
        select generate_series(1, cardinality(places)), null
    ) as found
    group by number
    order by number
);

comment on function stage.countries_at is 'country_at for each place of a list.';

create or replace function stage.nearest_countries(borders_id integer, places geometry[], countries text[]) returns text[]
language sql stable parallel safe
return array(
    -- The land that is nearest to a place is at most the width of its cell further from the cell's centre than that
    -- which is nearest to the centre. Long edges bend a little with where they are cut, by well under 500 m.
    with measured as materialized (
        select place.number, place.point, coast.country,
            case when coast.has_rivals then ST_Distance(coast.line, place.point::geography, false) else 0 end as metres
        from stage.by_degree(places) as cell
        cross join lateral (
            select
                country, count(*) over () > 1 as has_rivals,
                ST_Segmentize(ST_CollectionExtract(ST_Collect(ST_Boundary(geom)), 2), 1)::geography as line
            from stage.land_near(
                borders_id, ST_Centroid(cell.extent), countries,
                500 + 6371e3 * radians(ST_MaxDistance(cell.extent, cell.extent))
            )
            group by country
            offset 0
        ) as coast
        cross join lateral (select unnest(cell.numbers), unnest(cell.points)) as place (number, point)
    ),
    ranked as (
        select number, point, country, row_number() over by_distance as rank, lead(metres) over by_distance - metres as lead_m
        from measured
        window by_distance as (partition by number order by metres)
    )
    select min(country)
    from (
        select number, case when lead_m < 500 then stage.nearest_country(borders_id, point, countries) else country end
        from ranked
        where rank = 1
        union all
        select generate_series(1, cardinality(places)), null
    ) as found (number, country)
    group by number
    order by number
);

comment on function stage.nearest_countries is 'nearest_country for each place of a list. The places are at sea, or null.';

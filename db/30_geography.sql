-- Where a place lies.

create or replace function stage.within_bounds(place geometry, bounds double precision[]) returns boolean
language sql immutable parallel safe
return ST_Y(place) between bounds[2] and bounds[4] and case
    when bounds[1] <= bounds[3] then ST_X(place) between bounds[1] and bounds[3]
    else ST_X(place) >= bounds[1] or ST_X(place) <= bounds[3]
end;

comment on function stage.within_bounds is
    'Whether a point is within west, south, east, north. West above east crosses the 180th meridian.';

-- Borders that were just loaded have no statistics, and the planner would then go through every polygon for every
-- place. Here and below, the setting and the "+ 0" leave it only the spatial index.
create or replace function stage.country_at(borders_id integer, place geometry) returns text
language sql stable parallel safe set enable_seqscan = off
return (select min(b.country) from stage.borders b where b.output_id + 0 = borders_id and ST_Intersects(b.geom, place));

comment on function stage.country_at is 'The country whose land a point is on; null at sea.';

create or replace function stage.nearest_country(borders_id integer, place geometry, countries text[]) returns text
language sql stable parallel safe set enable_seqscan = off
return (
    -- The index ranks by degrees, so the land that it finds first only tells how far to look.
    with reach as materialized (
        select 1e-6 + 1.05 * degrees(ST_DistanceSphere(ST_ClosestPoint(first.geom, place), place) / 6371e3) as north
        from (
            select b.geom
            from stage.borders b
            where b.output_id + 0 = borders_id and (countries is null or b.country = any(countries))
            order by b.geom <-> place
            limit 1
        ) as first
    ),
    -- Distances on the globe are slow for a long coast, so they are taken only to the land within that reach,
    -- on each side of the 180th meridian, and only if several countries have some.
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
    ),
    land as materialized (select * from near where not ST_IsEmpty(geom))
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

-- Where a place lies.

create or replace function stage.within_bounds(place geometry, bounds double precision[]) returns boolean
language sql immutable parallel safe
return ST_Y(place) between bounds[2] and bounds[4] and case
    when bounds[1] <= bounds[3] then ST_X(place) between bounds[1] and bounds[3]
    else ST_X(place) >= bounds[1] or ST_X(place) <= bounds[3]
end;

comment on function stage.within_bounds is
    'Whether a point is within west, south, east, north. West above east crosses the 180th meridian.';

create or replace function stage.country_at(borders_id integer, place geometry) returns text
language sql stable parallel safe
return (select min(b.country) from stage.borders b where b.output_id = borders_id and ST_Intersects(b.geom, place));

comment on function stage.country_at is 'The country whose land a point is on; null at sea.';

create or replace function stage.nearest_country(borders_id integer, place geometry, countries text[]) returns text
language sql stable parallel safe
return (
    -- The index ranks by degrees, so it only draws up a short list, on each side of the 180th meridian.
    select near.country
    from (values (place), (ST_Translate(place, -360 * sign(ST_X(place)), 0))) as side (place)
    cross join lateral (
        select b.country, b.geom
        from stage.borders b
        where b.output_id = borders_id and (countries is null or b.country = any(countries))
        order by b.geom <-> side.place
        limit 8
    ) as near
    order by ST_Distance(near.geom::geography, nearest_country.place::geography, false), near.country
    limit 1
);

comment on function stage.nearest_country is 'The country with the nearest land, among those listed, or among all.';

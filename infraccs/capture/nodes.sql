-- name: see_sites
-- `max_mtpa` is by year: a sink's injectivity, or the most that a source could be chosen to capture.
create temporary table site on commit drop as
select
    m.node_id, s.*, place.may_store, by_year.given_mtpa, by_year.max_mtpa,
    s.capacity_mt * %(capacity_scale)s as scaled_capacity_mt,
    coalesce(s.max_capture_mtpa, s.emissions_mtpa * %(max_share)s) as rate_mtpa
from stage.sites s
join stage.cluster_members m on m.output_id = %(clusters_id)s and (m.kind, m.site_id) = (s.kind, s.site_id)
cross join model.may_store(s.kind, s.offshore, %(exclude)s::text[]) as place (may_store)
cross join lateral (
    select
        array_agg(case when s.kind = 'source' then r.rate_mtpa end order by y.year) as given_mtpa,
        array_agg(
            case
                when y.year < s.first_year or y.year > s.last_year then 0
                when s.kind = 'source' then coalesce(s.max_capture_mtpa, s.emissions_mtpa * %(max_share)s)
                else %(injectivity_scale)s
                    * coalesce(r.rate_mtpa, s.injectivity_mtpa, s.capacity_mt * %(capacity_scale)s / %(years_to_fill)s)
            end
            order by y.year
        ) as max_mtpa
    from unnest(%(years)s::integer[]) as y (year)
    left join stage.rates r on (r.output_id, r.subject, r.year) = (%(rates_id)s, s.site_id, y.year)
        and r.role = case s.kind when 'source' then 'capture.by_site' else 'storage.injectivity' end
) as by_year
where s.output_id = %(sites_id)s;

-- name: clusters
-- Sums are taken as numeric, so that they do not depend on the order of the rows. A sink without capacity lends
-- no injectivity to the others of its node.
with total as (
    select
        node_id,
        (array_agg(coalesce(name, site_id) order by coalesce(emissions_mtpa, capacity_mt) desc, site_id collate "C"))[1] as name,
        sum(emissions_mtpa::numeric) as emissions_mtpa,
        sum(scaled_capacity_mt::numeric) filter (where may_store) as capacity_mt
    from site
    group by node_id
),
in_year as (
    select
        s.node_id, y.year, sum(y.given_mtpa::numeric) as capture_mtpa,
        sum(y.max_mtpa::numeric) filter (where s.may_store and (s.scaled_capacity_mt > 0 or t.capacity_mt = 0)) as injectivity_mtpa
    from site s
    join total t using (node_id)
    cross join unnest(%(years)s::integer[], s.given_mtpa, s.max_mtpa) as y (year, given_mtpa, max_mtpa)
    group by s.node_id, y.year
),
by_year as (
    select
        node_id,
        array_agg(coalesce(capture_mtpa, 0)::double precision order by year) as capture_mtpa,
        array_agg(coalesce(injectivity_mtpa, 0)::double precision order by year) as injectivity_mtpa
    from in_year
    group by node_id
)
select
    c.node_id, t.name, c.kind, c.country, c.offshore, ST_X(c.geom) as longitude, ST_Y(c.geom) as latitude,
    coalesce(t.emissions_mtpa, 0)::double precision as emissions_mtpa,
    coalesce(t.capacity_mt, 0)::double precision as capacity_mt,
    y.capture_mtpa, y.injectivity_mtpa
from stage.clusters c
join total t using (node_id)
join by_year y using (node_id)
where c.output_id = %(clusters_id)s
order by c.position;

-- name: projects
select name, country, year, capture_mtpa, ST_X(geom) as longitude, ST_Y(geom) as latitude
from stage.projects
where output_id = %(rates_id)s
order by year, name collate "C";

-- name: national
select subject as country, array_agg(rate_mtpa order by year) as capture_mtpa
from stage.rates
where output_id = %(rates_id)s and role in ('capture.by_country', 'capture.baseline')
group by subject
order by subject collate "C";

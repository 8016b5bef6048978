-- name: clear
drop table if exists pg_temp.seen_sites, pg_temp.seen_projects, pg_temp.seen_rates;

-- name: see_sites
create temporary table seen_sites as
select * from input.sites_of(%(sources)s, %(sinks)s, %(borders)s, %(bounds)s, %(countries)s, %(sectors)s);

-- name: see_projects
create temporary table seen_projects as
select * from input.projects_of(%(projects)s, %(borders)s, %(bounds)s, %(countries)s);

-- name: see_rates
-- Rows of countries and sites that the scenario leaves out are marked, so that they can be counted.
create temporary table seen_rates as
select r.role, r.subject, r.year, r.rate_mtpa, r.is_outside or s.left_out is not null as left_out
from input.rates_of(%(datasets)s, %(countries)s, %(years)s) as r
left join seen_sites s on s.site_id = r.subject and (s.kind = 'source') = r.of_sources;

-- name: digests
select
    (
        select infraccs.rows_digest(array_agg(infraccs.row_digest(stage.row_json(s, stage.place_json(s.geom)))))
        from seen_sites s
    ) as sites,
    (
        select infraccs.rows_digest(array_agg(infraccs.row_digest(s)))
        from (
            select site_id, kind, country, offshore, emissions_mtpa, capacity_mt, ST_X(geom) as x, ST_Y(geom) as y
            from seen_sites where left_out is null
        ) as s
    ) as clustered,
    (select infraccs.rows_digest(array_agg(infraccs.row_digest(p))) from seen_projects p where left_out is null) as projects,
    (select infraccs.rows_digest(array_agg(infraccs.row_digest(r))) from seen_rates r where not left_out) as rates;

-- name: count_sites
select case kind when 'source' then 'source' else 'sink' end as role, left_out, count(*)
from seen_sites
group by 1, 2
order by 1 desc, 2;

-- name: keep_sites
insert into stage.sites (
    output_id, site_id, kind, name, country, offshore, sector, emissions_mtpa, capacity_mt, injectivity_mtpa, left_out, geom,
    row_digest, first_year, last_year, max_capture_mtpa, capital_cost, fixed_cost, cost_per_t, credit_per_t, well_rate_mtpa,
    well_cost, well_fixed_cost, "group"
)
select
    %(output_id)s, site_id, kind, name, country, offshore, sector, emissions_mtpa, capacity_mt, injectivity_mtpa, left_out, geom,
    row_digest, first_year, last_year, max_capture_mtpa, capital_cost, fixed_cost, cost_per_t, credit_per_t, well_rate_mtpa,
    well_cost, well_fixed_cost, "group"
from seen_sites;

-- name: keep_projects
insert into stage.projects (output_id, name, country, year, capture_mtpa, geom)
select %(output_id)s, name, country, year, capture_mtpa, geom from seen_projects where left_out is null;

-- name: keep_rates
insert into stage.rates (output_id, role, subject, year, rate_mtpa)
select %(output_id)s, role, subject, year, rate_mtpa from seen_rates where not left_out;

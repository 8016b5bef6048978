-- Sites and nodes.

create or replace view report.sites as
select
    result.feature_id(r.run_id, s.place) as fid, r.run_id, s.site_id, s.node_id, s.kind, s.name, s.country, s.offshore,
    s.sector, s.emissions_mtpa, s.capacity_mt, ST_X(s.geom) as longitude, ST_Y(s.geom) as latitude, s.geom, s."group"
from result.runs r
cross join lateral (
    select s.*, n.node_id, row_number() over (order by s.kind, s.site_id) as place
    from stage.sites s
    join stage.cluster_members m using (kind, site_id)
    left join stage.nodes n on n.node_id = m.node_id and n.output_id = (select nodes_id from stage.problems where output_id = r.problem_id)
    where s.output_id = r.sites_id and m.output_id = r.clusters_id and s.left_out is null
) as s;

comment on view report.sites is 'One row for each emitter and storage site that a run used, as it was then.';
comment on column report.sites.site_id is 'The id in its file. A source and a storage site may share one.';
comment on column report.sites.node_id is 'The node that stands for it; null where capture.whole_plants equips no plant of its cluster.';
comment on column report.sites.kind is 'source, aquifer or hydrocarbon.';
comment on column report.sites.name is 'Name of the site.';
comment on column report.sites.country is 'Two-letter ISO code.';
comment on column report.sites.offshore is 'Whether it is storage at sea.';
comment on column report.sites.sector is 'Sector of a source.';
comment on column report.sites.emissions_mtpa is 'Emissions of a source, in Mt/y.';
comment on column report.sites.capacity_mt is 'Capacity of a storage site, in Mt.';
comment on column report.sites.geom is 'Point, EPSG:4326.';
comment on column report.sites."group" is 'Its group, which limits can name.';

create or replace view report.sites_left_out as
select
    result.feature_id(r.run_id, s.place) as fid, r.run_id, s.site_id, s.kind, s.name, s.country, s.left_out as reason,
    ST_X(s.geom) as longitude, ST_Y(s.geom) as latitude, s.geom, s."group"
from result.runs r
cross join lateral (
    select *, row_number() over (order by kind, site_id) as place
    from stage.sites
    where output_id = r.sites_id and left_out is not null
) as s;

comment on view report.sites_left_out is 'One row for each site in the files that a run did not use.';
comment on column report.sites_left_out.site_id is 'The id in its file.';
comment on column report.sites_left_out.kind is 'source, aquifer, hydrocarbon or coal.';
comment on column report.sites_left_out.name is 'Name of the site.';
comment on column report.sites_left_out.country is 'Two-letter ISO code.';
comment on column report.sites_left_out.reason is 'Why it was left out.';
comment on column report.sites_left_out.geom is 'Point, EPSG:4326.';
comment on column report.sites_left_out."group" is 'Its group, which limits can name.';

create or replace view report.nodes as
select
    result.feature_id(r.run_id, n.position) as fid, r.run_id, n.node_id, n.name, n.kind, n.country, n.offshore,
    n.capacity_mt, ST_X(n.geom) as longitude, ST_Y(n.geom) as latitude, n.geom
from result.runs r
join model.nodes n using (problem_id);

comment on view report.nodes is 'One row for each node of a run.';
comment on column report.nodes.node_id is 'The node, within its run.';
comment on column report.nodes.name is 'Name of its project, hub or landfall, or else of its largest site.';
comment on column report.nodes.kind is 'source, aquifer, hydrocarbon or junction.';
comment on column report.nodes.country is 'Two-letter ISO code.';
comment on column report.nodes.offshore is 'Whether it is storage or a junction at sea.';
comment on column report.nodes.capacity_mt is 'What it may store in all, in Mt; 0 where storage.exclude rules it out.';
comment on column report.nodes.geom is 'Point, EPSG:4326.';

create or replace view report.node_years as
select
    r.run_id, n.node_id, n.year, n.capture_mtpa + coalesce(chosen.captured_mtpa, 0) as captured_mtpa,
    coalesce(s.stored_mtpa, 0) as stored_mtpa, n.injectivity_mtpa, coalesce(u.unstored_mtpa, 0) as unstored_mtpa
from result.runs r
join model.node_years n using (problem_id)
left join (
    select run_id, node_id, year, sum(captured_mtpa) as captured_mtpa from result.plants group by 1, 2, 3
) as chosen using (run_id, node_id, year)
left join result.storage s using (run_id, node_id, year)
left join result.unstored u using (run_id, node_id, year);

comment on view report.node_years is 'One row for each node and year of a run.';
comment on column report.node_years.node_id is 'The node.';
comment on column report.node_years.year is 'The time step.';
comment on column report.node_years.captured_mtpa is 'CO2 captured there, in Mt/y.';
comment on column report.node_years.stored_mtpa is 'CO2 stored there, in Mt/y.';
comment on column report.node_years.injectivity_mtpa is 'The most that could be stored there, in Mt/y.';
comment on column report.node_years.unstored_mtpa is 'The part of its capture that stays unstored, in Mt/y.';

create or replace view report.sink_years as
select
    result.feature_id(r.run_id, n.position, y.year) as fid, r.run_id, n.node_id, y.year, n.name, n.kind, n.country,
    n.offshore, coalesce(s.stored_mtpa, 0) as stored_mtpa, y.injectivity_mtpa, n.capacity_mt,
    y.year + step.span_years as until_year, so_far.filled_mt, so_far.filled_mt / n.capacity_mt as filled_share,
    ST_X(n.geom) as longitude, ST_Y(n.geom) as latitude, n.geom
from result.runs r
join stage.problems p on p.output_id = r.problem_id
join stage.nodes n on n.output_id = p.nodes_id and n.capacity_mt > 0
join stage.node_years y on (y.output_id, y.node_id) = (p.nodes_id, n.node_id)
join model.years step on (step.problem_id, step.year) = (r.problem_id, y.year)
left join result.storage s on (s.run_id, s.node_id, s.year) = (r.run_id, n.node_id, y.year)
cross join lateral (
    select coalesce(sum(e.stored_mtpa * coalesce(p.years[array_position(p.years, e.year) + 1] - e.year, p.tail_years)), 0)
    from result.storage e
    where (e.run_id, e.node_id) = (r.run_id, n.node_id) and e.year <= y.year
) as so_far (filled_mt);

comment on view report.sink_years is 'One row for each node that can store, and each year: how it fills.';
comment on column report.sink_years.node_id is 'The node.';
comment on column report.sink_years.name is 'Name of its largest site.';
comment on column report.sink_years.kind is 'aquifer or hydrocarbon.';
comment on column report.sink_years.country is 'Two-letter ISO code.';
comment on column report.sink_years.offshore is 'Whether it is at sea.';
comment on column report.sink_years.stored_mtpa is 'CO2 stored there during this step, in Mt/y.';
comment on column report.sink_years.injectivity_mtpa is 'The most that could be stored there, in Mt/y.';
comment on column report.sink_years.capacity_mt is 'What it may store in all, in Mt.';
comment on column report.sink_years.until_year is 'The year in which this step ends.';
comment on column report.sink_years.filled_mt is 'CO2 stored there by until_year, in Mt.';
comment on column report.sink_years.filled_share is 'filled_mt / capacity_mt, as a fraction.';
comment on column report.sink_years.geom is 'Point, EPSG:4326.';

create or replace view report.deliveries as
select
    r.run_id, d.year, d.source_node, d.sink_node, a.country as source_country, z.country as sink_country,
    d.delivered_mtpa
from result.runs r
join stage.problems p on p.output_id = r.problem_id
join result.deliveries d using (run_id)
join stage.nodes a on (a.output_id, a.node_id) = (p.nodes_id, d.source_node)
join stage.nodes z on (z.output_id, z.node_id) = (p.nodes_id, d.sink_node);

comment on view report.deliveries is 'One row for each source node, sink node and year: where CO2 ends up, if it mixes evenly at each node (proportional sharing).';
comment on column report.deliveries.source_node is 'The node that captures it.';
comment on column report.deliveries.sink_node is 'The node that stores it.';
comment on column report.deliveries.source_country is 'Two-letter ISO code of the source node.';
comment on column report.deliveries.sink_country is 'Two-letter ISO code of the sink node.';
comment on column report.deliveries.delivered_mtpa is 'CO2 of that source stored in that sink, in Mt/y.';

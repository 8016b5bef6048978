-- Sites and nodes.

create or replace view report.sites as
select
    r.run_id, s.site_id, m.node_id, s.kind, s.name, s.country, s.offshore, s.sector, s.emissions_mtpa, s.capacity_mt,
    s.geom
from result.runs r
join stage.sites s on s.output_id = r.sites_id and s.left_out is null
join stage.cluster_members m on (m.output_id, m.kind, m.site_id) = (r.clusters_id, s.kind, s.site_id);

comment on view report.sites is 'One row for each emitter and storage site that a run used, as it was then.';
comment on column report.sites.site_id is 'The id in its file. A source and a storage site may share one.';
comment on column report.sites.node_id is 'The node that stands for it.';
comment on column report.sites.kind is 'source, aquifer or hydrocarbon.';
comment on column report.sites.name is 'Name of the site.';
comment on column report.sites.country is 'Two-letter ISO code.';
comment on column report.sites.offshore is 'Whether it is storage at sea.';
comment on column report.sites.sector is 'Sector of a source.';
comment on column report.sites.emissions_mtpa is 'Emissions of a source, in Mt/y.';
comment on column report.sites.capacity_mt is 'Capacity of a storage site, in Mt.';
comment on column report.sites.geom is 'Point, EPSG:4326.';

create or replace view report.sites_left_out as
select r.run_id, s.site_id, s.kind, s.name, s.country, s.left_out as reason, s.geom
from result.runs r
join stage.sites s on s.output_id = r.sites_id and s.left_out is not null;

comment on view report.sites_left_out is 'One row for each site in the files that a run did not use.';
comment on column report.sites_left_out.site_id is 'The id in its file.';
comment on column report.sites_left_out.kind is 'source, aquifer, hydrocarbon or coal.';
comment on column report.sites_left_out.name is 'Name of the site.';
comment on column report.sites_left_out.country is 'Two-letter ISO code.';
comment on column report.sites_left_out.reason is 'Why it was left out.';
comment on column report.sites_left_out.geom is 'Point, EPSG:4326.';

create or replace view report.nodes as
select r.run_id, n.node_id, n.name, n.kind, n.country, n.offshore, n.capacity_mt, n.geom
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
    r.run_id, n.node_id, n.year, n.capture_mtpa as captured_mtpa, coalesce(s.stored_mtpa, 0) as stored_mtpa,
    n.injectivity_mtpa, coalesce(u.unstored_mtpa, 0) as unstored_mtpa
from result.runs r
join model.node_years n using (problem_id)
left join result.storage s using (run_id, node_id, year)
left join result.unstored u using (run_id, node_id, year);

comment on view report.node_years is 'One row for each node and year of a run.';
comment on column report.node_years.node_id is 'The node.';
comment on column report.node_years.year is 'The time step.';
comment on column report.node_years.captured_mtpa is 'CO2 captured there, in Mt/y.';
comment on column report.node_years.stored_mtpa is 'CO2 stored there, in Mt/y.';
comment on column report.node_years.injectivity_mtpa is 'The most that could be stored there, in Mt/y.';
comment on column report.node_years.unstored_mtpa is 'The part of its capture that stays unstored, in Mt/y.';

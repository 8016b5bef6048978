-- Which pipelines are built, from where to where, and in what size?
select
    r.study, r.scenario, l.line_id, l.name, l.mode, l.year, l.commercial_diameter_in, l.length_km, l.capacity_mtpa,
    l.investment
from report.current_runs r
join report.lines l using (run_id)
order by r.study, r.scenario, l.line_id;

-- How do length, investment and cost per tonne grow over the years?
select
    r.study, r.scenario, y.year, y.captured_mtpa, y.pipeline_km, y.cumulative_investment, y.cost_per_tonne,
    y.cross_border_countries
from report.runs r
join report.years y using (run_id)
where r.is_current
order by r.study, r.scenario, y.year;

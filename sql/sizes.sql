-- How much pipe of each size is laid?
select r.study, r.scenario, b.commercial_diameter_in, sum(b.length_km) as length_km, sum(b.investment) as investment,
    sum(b.designed_investment) as designed_investment
from report.current_runs r
join report.builds b using (run_id)
where b.diameter_m is not null  -- which new pipes alone have
group by r.study, r.scenario, b.commercial_diameter_in
order by r.study, r.scenario, b.commercial_diameter_in;

-- How many sites of the files were left out, and why?
select r.study, r.scenario, s.kind, s.reason, count(*) as sites
from report.runs r
join report.sites_left_out s using (run_id)
where r.is_current
group by 1, 2, 3, 4
order by 1, 2, 3, 4;

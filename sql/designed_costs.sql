-- What do the designed pipes, the pumps and their electricity cost?
select r.study, r.scenario, c.year, c.item, c.investment, c.running_cost, c.in_designed_cost
from report.current_runs r
join report.designed_costs c using (run_id)
order by r.study, r.scenario, c.year, c.investment desc;

-- What is the latest result of each scenario?
select run_id, study, scenario, version, status, objective, gap, currency, started_at, designed_cost
from report.current_runs
order by study, scenario;

-- How much new pipe lies on flat land, in mountains and at sea?
select r.study, r.scenario, t.terrain, sum(t.length_km) as pipeline_km
from report.current_runs r
join report.builds b using (run_id)
join report.candidate_terrain t using (run_id, pipe_id)
where b.diameter_m is not null  -- which new pipes alone have
group by 1, 2, 3
order by 1, 2, 3;

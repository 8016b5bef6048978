-- At what pressures and speed does each pipeline work?
select
    r.study, r.scenario, p.year, coalesce(a.name, a.node_id) as inlet, coalesce(z.name, z.node_id) as outlet,
    f.carried_mtpa, p.inlet_bar, p.outlet_bar, p.min_bar, p.max_bar, p.velocity_m_s
from report.current_runs r
join report.pipe_pressures p using (run_id)
join report.flows f using (run_id, pipe_id, year)
join report.nodes a on (a.run_id, a.node_id) = (r.run_id, case when f.flow_mtpa > 0 then f.from_node else f.to_node end)
join report.nodes z on (z.run_id, z.node_id) = (r.run_id, case when f.flow_mtpa > 0 then f.to_node else f.from_node end)
order by r.study, r.scenario, p.year, f.carried_mtpa desc;

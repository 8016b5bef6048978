-- Where do pump stations stand, and with what power in each year?
select
    r.study, r.scenario, p.year, coalesce(a.name, a.node_id) as one_end, coalesce(z.name, z.node_id) as other_end,
    p.km as km_from_one_end, p.power_mw, p.lift_bar, p.energy_cost
from report.current_runs r
join report.pumps p using (run_id)
join report.candidates c on (c.run_id, c.pipe_id) = (r.run_id, p.pipe_id)
join report.nodes a on (a.run_id, a.node_id) = (r.run_id, c.from_node)
join report.nodes z on (z.run_id, z.node_id) = (r.run_id, c.to_node)
order by r.study, r.scenario, p.year, p.power_mw desc;

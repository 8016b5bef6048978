-- Which pipes are laid, when, and how large?
select
    r.study, r.scenario, b.year, coalesce(a.name, a.node_id) as one_end, coalesce(z.name, z.node_id) as other_end,
    b.mode, b.length_km, b.capacity_mtpa, b.diameter_m, b.investment, b.commercial_diameter_in, b.wall_mm
from report.current_runs r
join report.builds b using (run_id)
join report.nodes a on (a.run_id, a.node_id) = (r.run_id, b.from_node)
join report.nodes z on (z.run_id, z.node_id) = (r.run_id, b.to_node)
order by r.study, r.scenario, b.year, b.investment desc;

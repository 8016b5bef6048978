-- name: courses
select p.pipe_id, p.length_km, ST_AsBinary(p.geom) as wkb, a.offshore as starts_at_sea, z.offshore as ends_at_sea
from stage.problems problem
join stage.candidates p on p.output_id = problem.candidates_id
join stage.nodes a on a.output_id in (problem.nodes_id, problem.candidates_id) and a.node_id = p.from_node
join stage.nodes z on z.output_id in (problem.nodes_id, problem.candidates_id) and z.node_id = p.to_node
where problem.output_id = %(problem_id)s and p.mode in (select mode from model.modes where is_new_pipe or is_existing);

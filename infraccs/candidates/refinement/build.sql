-- Each copy takes every column as it is, but for the output's id.

-- name: copy_nodes
insert into stage.nodes
select twin.*
from stage.nodes old cross join jsonb_populate_record(old, jsonb_build_object('output_id', %(output_id)s::integer)) as twin
where old.output_id = %(base_id)s;

-- name: copy_candidates
insert into stage.candidates
select twin.*
from stage.candidates old cross join jsonb_populate_record(old, jsonb_build_object('output_id', %(output_id)s::integer)) as twin
where old.output_id = %(base_id)s;

-- name: copy_candidate_km
insert into stage.candidate_km
select twin.*
from stage.candidate_km old cross join jsonb_populate_record(old, jsonb_build_object('output_id', %(output_id)s::integer)) as twin
where old.output_id = %(base_id)s;

-- name: candidates
select pipe_id, mode, from_node, to_node, effective_km, countries, first_year, forced_mtpa, ST_AsBinary(geom) as wkb
from stage.candidates
where output_id = %(base_id)s
order by position;

-- name: write
insert into stage.arrays (output_id, name, npz) values (%(output_id)s, %(name)s, %(npz)b);

-- name: read
select name, npz from stage.arrays where output_id = %(output_id)s and coalesce(name = any(%(names)s::text[]), true);

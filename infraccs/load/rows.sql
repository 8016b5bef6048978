-- name: find
select dataset_id, file_sha256
from input.datasets
where (study, role, file, options) = (%(study)s, %(role)s, %(file)s, %(options)s);

-- name: add
insert into input.datasets (study, role, file, options) values (%(study)s, %(role)s, %(file)s, %(options)s)
returning dataset_id, file_sha256;

-- name: is_edited
select from input.datasets
where dataset_id = %(dataset_id)s and rows_digest is distinct from (
    select infraccs.rows_digest(array_agg(infraccs.row_digest(t))) from {table} t where t.dataset_id = %(dataset_id)s
);

-- name: lock
-- An edit made meanwhile waits, and then finds the new rows. Readers do not wait.
lock table {table} in share row exclusive mode;

-- name: set_edits_aside
create temporary table edits on commit drop as
select row_key, loaded.digest as loaded, now.digest as edited, now.item
from (select row_key, digest from input.loaded_rows where dataset_id = %(dataset_id)s) as loaded
full join (
    select {key} as row_key, infraccs.row_digest(t) as digest, t as item from {table} t where dataset_id = %(dataset_id)s
) as now using (row_key)
where loaded.digest is distinct from now.digest;

-- name: clear
delete from {table} where dataset_id = %(dataset_id)s;

-- name: forget_rows
delete from input.loaded_rows where dataset_id = %(dataset_id)s;

-- name: note_rows
insert into input.loaded_rows (dataset_id, row_key, digest)
select dataset_id, {key}, infraccs.row_digest(t) from {table} t where dataset_id = %(dataset_id)s;

-- name: record
update input.datasets
set file_sha256 = %(sha256)s, loaded_at = now(), rows_digest = (
    select infraccs.rows_digest(array_agg(digest)) from input.loaded_rows where dataset_id = %(dataset_id)s
)
where dataset_id = %(dataset_id)s;

-- name: clear_left_out
delete from input.rows_left_out where dataset_id = %(dataset_id)s;

-- name: add_groups_to_edits
-- Where the file's row has only gained a group, as when that column is first read, the edited row gains it too.
update pg_temp.edits e
set item."group" = t."group", loaded = infraccs.row_digest(t), edited = case when e.edited is not null then
    infraccs.row_digest(to_jsonb(e.item) || jsonb_build_object('group', t."group"))
end
from {table} t
where t.dataset_id = %(dataset_id)s and {key} = e.row_key and infraccs.row_digest(to_jsonb(t) - 'group') = e.loaded
    and coalesce((e.item)."group", t."group") = t."group";

-- name: edits
-- Those that the file has not taken up.
select e.row_key, file.digest is distinct from e.loaded as clashes
from pg_temp.edits e
left join input.loaded_rows file on (file.dataset_id, file.row_key) = (%(dataset_id)s, e.row_key)
where file.digest is distinct from e.edited
order by 1;

-- name: clear_edited
delete from {table} t where dataset_id = %(dataset_id)s and {key} in (select row_key from pg_temp.edits);

-- name: put_edits_back
insert into {table} select (item).* from pg_temp.edits where edited is not null;

-- name: drop_edits
drop table pg_temp.edits;

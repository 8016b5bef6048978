-- name: find
select dataset_id, file_sha256, rows_digest
from input.datasets
where (study, role, file, options) = (%(study)s, %(role)s, %(file)s, %(options)s);

-- name: add
insert into input.datasets (study, role, file, options) values (%(study)s, %(role)s, %(file)s, %(options)s)
returning dataset_id, file_sha256, rows_digest;

-- name: digest
select infraccs.rows_digest(array_agg(infraccs.row_digest(t))) from {table} t where t.dataset_id = %(dataset_id)s;

-- name: clear
-- Gives the digest of just what was removed, so that an edit made a moment ago is noticed too.
with gone as (delete from {table} t where dataset_id = %(dataset_id)s returning infraccs.row_digest(t) as digest)
select infraccs.rows_digest(array_agg(digest)) from gone;

-- name: clear_left_out
delete from input.rows_left_out where dataset_id = %(dataset_id)s;

-- name: record
update input.datasets
set file_sha256 = %(sha256)s, loaded_at = now(), rows_digest = (
    select infraccs.rows_digest(array_agg(infraccs.row_digest(t))) from {table} t where t.dataset_id = %(dataset_id)s
)
where dataset_id = %(dataset_id)s;

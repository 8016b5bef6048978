-- name: fingerprints
-- After a restore, the same id may be another output's.
select o.fingerprint
from unnest(array[%(problem_id)s, %(sites_id)s, %(rates_id)s, %(clusters_id)s, %(surface_id)s]::integer[]) as used (output_id)
left join stage.outputs o using (output_id)
where output_id is not null
order by output_id;

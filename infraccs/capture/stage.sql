-- name: shared_sinks
select from stage.cluster_members
where output_id = %(clusters_id)s and kind <> 'source'
group by node_id
having count(*) > 1
limit 1;

-- name: hold
select pg_advisory_lock_shared(hashtextextended('infraccs graph ' || %(surface)s, 0));

-- name: release
select pg_advisory_unlock_shared(hashtextextended('infraccs graph ' || %(surface)s, 0));

-- name: drop_old
select stage.drop_old_graphs(%(kept)s::integer);

-- name: reclaim
vacuum (skip_locked) stage.graph, stage.cost_surface;

-- name: find_the_queue
set search_path = queue;

-- name: be_present
select pg_advisory_lock(work.worker_lock(%(worker_id)s));

-- name: builds
select pipe_id as pipe, year, capacity_mtpa from report.builds where run_id = %(run_id)s order by year, pipe_id;

-- name: flows
select pipe_id as pipe, year, flow_mtpa from report.flows where run_id = %(run_id)s and flow_mtpa <> 0 order by year, pipe_id;

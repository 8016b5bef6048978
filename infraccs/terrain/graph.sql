-- name: index
-- A block-range index takes in new blocks only when told to.
select brin_summarize_new_values('stage.graph_idx') + brin_summarize_new_values('stage.cost_surface_idx');

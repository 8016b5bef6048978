-- name: create
-- Other views read it in subqueries and do not join it, so that it takes no part in the order of their joins.
create or replace view model.modes ({columns}) as
values {values};

comment on view model.modes is 'The ways in which a candidate moves CO2, and their traits.';

-- name: lines
select name, first_year from stage.lines where output_id = %(lines_id)s and first_year is not null order by line_id::integer;

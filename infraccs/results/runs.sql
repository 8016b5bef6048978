-- name: runs
select
    run_id, study, scenario, version, status, is_current, objective, bound, gap, currency, started_at, solve_seconds, in_sweep,
    accounting, per_year, unpriced_km, unpriced_investment, designed_cost, absolute_gap, transport_cost, transport_gap
from report.runs
where run_id = %(run_id)s or %(run_id)s::integer is null
order by run_id;

-- name: years
select *
from report.years
where run_id = %(run_id)s
order by year;

-- name: binding_limits
select position, name, "of", array_agg(year order by year) as years
from report.limits
where run_id = %(run_id)s and binds
group by position, name, "of"
order by position;

-- name: sizes
select commercial_diameter_in as diameter_in, sum(length_km) as length_km
from report.builds
where run_id = %(run_id)s and wall_mm is not null
group by 1
order by 1;

-- name: pumping
select year, count(*) as stations, sum(power_mw) as power_mw from report.pumps where run_id = %(run_id)s group by year;

-- How much of each limit is used, and which bind?
select study, scenario, position, name, "of", country, sector, "group", year, at_least, at_most, used, binds
from report.current_limits
order by study, scenario, position, year;

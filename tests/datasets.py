"""A made-up SimCCS data set, small enough to solve by hand.

Its grid has 10 columns and 4 rows of 0.1°, from 98°W, 35°N. Mill is in cell 1, Kiln in 31, and the sinks in 20 and 40.
Both sources reach a junction in cell 15, and so do both sinks.
"""

from pathlib import Path

SOURCES_HEADER = (
    "Needed,,,,,,,,,Optional\nID,Name,Mt/y,Either,,,,X-LON,Y-LAT,Remark\n,,,total,capital,fixed,variable,,,\n"
)
SOURCES = SOURCES_HEADER + "1,Mill,4,0,100,5,20,-97.96,35.34,old\n2,Kiln,3,40,,,,-97.95,35.05,\n"
SINKS_HEADER = (
    "Needed,,,,,,,,,,,\nID,Name,Mt,Either,,,,,,,X-LON,Y-LAT\n,,,total,capital,fixed,rate,well,upkeep,variable,,\n"
)
SINKS = SINKS_HEADER + "1,Sand,150,0,50,1,0.8,4,0.1,2,-97.05,35.25\n2,Field,60,-10,,,,,,,-97.02,35.01\n"
OLD_SOURCES = "ID\tcapital\tfixed\tvariable\tMt/y\tN/A\tLON\tLAT\tNAME\n1\t100\t5\t20\t4\t1\t-97.96\t35.34\tOld Mill\n"
OLD_SINKS = "ID\tNAME\tMt\ta\tb\tc\td\te\tf\tN/A\tLON\tLAT\tN/A N/A\n"
OLD_SINKS += "1\tSand\t150\t50\t1\t0.8\t4\t0.1\t2\t0\t-97.05\t35.25\t0\t0\n"
LINEAR = "ID\tSLOPE\tINTERCEPT\n1\t0.2\t0.4\n2\t0.1\t0.9\n"
GRID = (
    "Made up\nby us\nncols\t10\nnrows\t4\nxllcorner\t-98\nyllcorner\t35\ncellsize\t0.1\nNODATA_value\t-9999\n1\t2\t11\n"
)
NETWORK = """\
Vertex1 Vertex2 Cost ConCost ROWCost CellRoute
1 15 41 40 0 1 2 3 4 15
15 31 51 50 0 31 32 33 24 15
15 20 61 60 0 15 16 17 18 19 20
15 40 71 70 0 15 26 37 38 39 40
""".replace(" ", "\t")

FILES = {
    "grid": ("BaseData/CostNetwork/Construction Costs.txt", GRID),
    "csv_grid": ("BaseData/CostNetwork/Construction Costs.csv", None),
    "sources": ("Scenarios/one/Sources/Sources.csv", SOURCES),
    "sinks": ("Scenarios/one/Sinks/Sinks.csv", SINKS),
    "old_sources": ("Scenarios/one/Sources/Sources.txt", None),
    "old_sinks": ("Scenarios/one/Sinks/Sinks.txt", None),
    "linear": ("Scenarios/one/Transport/Linear.txt", LINEAR),
    "network": ("Scenarios/one/Network/CandidateNetwork/CandidateNetwork.txt", NETWORK),
    "periods": ("Scenarios/one/Configurations/timeInput.csv", None),
    "prices": ("Scenarios/one/Configurations/priceInput.csv", None),
    "period_solution": ("Scenarios/one/Results/a/timeslot-1/solution.csv", None),
    "solution": ("Scenarios/one/Results/a/solution.csv", None),
    "other_solution": ("Scenarios/one/Results/b/solution.csv", None),
}


def write_dataset(folder, **texts):
    """`texts` replace files, by their keys in FILES; None leaves one out."""
    for key, (name, usual) in FILES.items():
        if (text := texts.get(key, usual)) is not None:
            path = Path(folder) / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8", newline="")
    return Path(folder)

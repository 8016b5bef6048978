"""The fast method: a bound from cut-set inequalities, and a search by annealing and in large neighbourhoods.

It exploits the balance of mass, the links' fixed charges, and the plants, stores and targets. The cuts follow from
those alone, so they hold under any side constraints. The annealer sees side constraints only as prices. All else is
left to HiGHS, which has the whole model, and no plan counts until it has been solved for and checked there.
"""

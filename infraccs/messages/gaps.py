"""The gap between a plan's cost and its bound, in words."""


def gap_as_share(objective: float, bound: float) -> str | None:
    """None where the gap is as large as the objective: that may be near zero, and a share of it then says nothing."""
    if objective == bound:
        return "0.00%"
    return f"{(objective - bound) / abs(objective):.2%}" if objective - bound < abs(objective) else None


def gap_in_money(objective: float, bound: float) -> str:
    """In millions, with enough digits that a small gap does not read as none."""
    millions = objective - bound
    return f"{millions:,.1f}" if millions >= 1 else f"{millions:.2g}"


def gap_in_words(objective: float, bound: float, transport_cost: float | None) -> str:
    """Such as "gap 2.20% or 995.0 million, 28.0% of transport". The last goes where transport is all the cost."""
    share = gap_as_share(objective, bound)
    money = f"{gap_in_money(objective, bound)} million"
    if share == "0.00%":
        return f"gap {share}"
    words = f"gap {share} or {money}" if share else f"gap {money}"
    if not transport_cost or abs(transport_cost - objective) <= 1e-6 * transport_cost:
        return words
    of_transport = (objective - bound) / transport_cost
    return f"{words}, {of_transport:.1%} of transport" if of_transport < 1 else f"{words}, more than all transport"

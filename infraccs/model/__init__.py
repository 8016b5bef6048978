"""The optimisation problem, with no SQL: its parts, their equations and costs, plans, and the audit."""

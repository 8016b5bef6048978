"""Finds and proves the cheapest plan of a problem, with any mixed-integer solver and under any side constraints."""

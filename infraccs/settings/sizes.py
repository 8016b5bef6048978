"""The largest problems that are taken on. docs/sizes.md states them."""

MAX_YEARS = 100
MAX_NODES = 20_000

# pgRouting holds a call's edges in one array, and its answer in another. PostgreSQL keeps each below 1 GiB.
MAX_LINKS = (2**30 - 1) // 40  # an edge takes 40 bytes
MAX_BERTHS = 4_000  # the answer has a row of up to 56 bytes for each way between two

"""The search and the proof run in processes of their own, which can be ended on time whatever a solver is doing."""

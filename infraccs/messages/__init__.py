"""How errors and warnings are gathered and worded."""

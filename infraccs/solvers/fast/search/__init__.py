"""The search for cheap plans. Nothing here bears on the bound."""

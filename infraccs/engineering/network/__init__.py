"""Designs a planned network as a whole: sizes, walls, pumps and pressures. docs/method/design.md has the method."""

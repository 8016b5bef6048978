"""CO₂ in real pipes: the fluid, friction, walls, pumps and their costs, and the design of a whole network."""

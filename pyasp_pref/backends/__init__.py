"""What the engine asks of a solver, and the solvers that answer."""

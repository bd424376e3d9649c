"""From models to ASP, and the one door to clingo. No clingo object leaves this package."""

"""Programs whose own atoms are variables, with asprin's preferences and `#minimize`."""

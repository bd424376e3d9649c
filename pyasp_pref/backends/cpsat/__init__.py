"""CP-SAT, from OR-Tools. Only `solving` imports that, and only when a solve starts."""

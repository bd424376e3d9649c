"""What can be chosen and what is allowed: the CSP of the paper's section 2.1."""

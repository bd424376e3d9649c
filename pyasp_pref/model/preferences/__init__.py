"""What is preferred: CP-nets, CPR-nets and LP-trees, and their tables."""

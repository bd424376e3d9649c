"""Independent checks of answers. They read the model, and share no code with any search."""

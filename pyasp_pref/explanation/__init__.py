"""What comes before and after an optimum: explanations, a configurator, and elicitation."""

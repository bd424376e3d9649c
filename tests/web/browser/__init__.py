"""The page in a browser, used as a visitor would."""

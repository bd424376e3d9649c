"""From `.pref` text to its syntax tree. Nothing here knows of variables or of other files."""

"""Pictures as HTML, for notebooks and pages. None has a script or loads anything."""

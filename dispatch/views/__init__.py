"""Pages and callbacks, one module for each kind of caller."""

"""The public pages besides the status page. None of them can stop or delay it."""

"""From a gauge service's reply to a finding, with no Django, I/O or clock. Times are minutes since 1970, in UTC."""

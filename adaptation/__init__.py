"""Adapting the protocol to the country: guided set-up, procedures and the printed manual."""

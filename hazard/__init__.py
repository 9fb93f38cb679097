"""What TWFP works out or fetches for itself: travel times, earthquakes, gauges and the map.

The warning centre stays the authority. This app lies above every app that a warning passes through, so none of them
can come to depend on it.
"""

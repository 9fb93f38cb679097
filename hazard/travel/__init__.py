"""Tsunami travel times over a grid of depths, in plain Python with no Django. Times are minutes after the origin."""

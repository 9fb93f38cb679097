"""The map: its layers, which the zooming map, the tables and the still picture all draw on."""

"""Importing the directory from a spreadsheet (file, cells, rows, then a plan of changes), and exporting it."""

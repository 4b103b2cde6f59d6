"""Timetables: reading and keeping them, the services of a day, and the data of the train graph."""

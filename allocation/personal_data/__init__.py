"""Exporting, erasing and anonymising people's data."""

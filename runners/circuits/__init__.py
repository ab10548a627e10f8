"""Checking, searching and ranking for circuits."""

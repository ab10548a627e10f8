"""Directives and macros. No C compiler is involved."""

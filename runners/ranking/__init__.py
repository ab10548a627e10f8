"""Telling apart components that explain the failures equally well."""

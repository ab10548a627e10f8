"""The search for fixes, and the ranking that they give."""

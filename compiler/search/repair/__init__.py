"""The search for edits with which every test passes."""

"""One module for each family of slips. Each proposes edits of a component."""

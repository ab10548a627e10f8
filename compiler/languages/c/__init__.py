"""C, as the search sees it: its translations, its drivers, and its edits."""

"""From syntax trees to relaxed IR, one file for each part of the grammar."""

"""Front ends: each turns the text of a system into relaxed IR."""

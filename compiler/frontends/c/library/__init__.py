"""The headers and the C library that cfc supplies."""

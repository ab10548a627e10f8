"""The relaxed intermediate representation, which front ends produce and back ends consume."""

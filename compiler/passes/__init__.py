"""What shrinks a problem before it is encoded."""

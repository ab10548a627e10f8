"""The search of a program: methods decide candidates, a scheduler asks them, and a ledger keeps what is known."""

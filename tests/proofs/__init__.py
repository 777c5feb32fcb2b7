"""The evidence behind docs/proofs.md. `python tests/proofs/run.py` runs it in full; pytest runs a quick part."""

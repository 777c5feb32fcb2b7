"""The evidence behind docs/developer/proofs.md. `python tests/proofs/run.py` runs all of it, and pytest a part."""

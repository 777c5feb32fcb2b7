"""The train journal and the registers as rows, and their exports."""

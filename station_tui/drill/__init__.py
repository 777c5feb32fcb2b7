"""Practice: a throwaway desk with neighbours who call, answer and report."""

"""Practice: the demo and the drills, on a throwaway desk with neighbours who call, answer and report."""

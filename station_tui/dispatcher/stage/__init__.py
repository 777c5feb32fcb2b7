"""The stage plan (阶段计划): a line and its trains in, each train's times and tracks out."""

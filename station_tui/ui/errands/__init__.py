"""What each action does. Heavy modules are imported when first needed, to keep the start quick."""

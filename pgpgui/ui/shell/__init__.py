"""The frame that features plug into: tasks, actions, hooks and the main window."""

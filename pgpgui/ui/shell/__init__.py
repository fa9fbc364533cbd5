"""What features plug into: tasks, actions, hooks and banners."""

"""What only Windows has or needs. Every module here can be imported on any system."""

"""Starting the program, and putting the window together from its features."""

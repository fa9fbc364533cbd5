"""The one way in for whatever is dropped, pasted or opened."""

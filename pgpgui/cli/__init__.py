"""Private. The code of pgpgui-sop and pgpgui-keys; their command lines are what is stable."""

#!/bin/sh
exec pgpgui --VERB -- "$@"

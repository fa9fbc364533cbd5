"""Files that only their user may open. Windows goes by access lists, and ignores a file's mode."""

import sys

if sys.platform == "win32":
    import ctypes
    import msvcrt
    import os
    from ctypes import byref, wintypes
    from functools import cache
    from pathlib import Path

    # Protected from what the folder hands down; all rights for the user, the system, and the
    # file's owner, who on a network drive may be another account of the same person.
    _ACCESS_LIST = "D:P(A;;FA;;;{user})(A;;FA;;;SY)(A;;FA;;;OW)"

    _CREATE_NEW = 1
    _CURRENT_PROCESS_TOKEN = wintypes.HANDLE(-4)
    _FILE_ATTRIBUTE_NORMAL = 0x80
    _FILE_SHARE_READ_AND_WRITE = 3
    _GENERIC_WRITE = wintypes.DWORD(0x40000000)
    _INVALID_HANDLE_VALUE = wintypes.HANDLE(-1).value
    _SDDL_REVISION_1 = 1
    _TOKEN_USER = 1

    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    _kernel.CreateFileW.restype = wintypes.HANDLE
    _security = ctypes.WinDLL("advapi32", use_last_error=True)

    class _SecurityAttributes(ctypes.Structure):
        _fields_ = (
            ("length", wintypes.DWORD),
            ("descriptor", wintypes.LPVOID),
            ("inherit_handle", wintypes.BOOL),
        )

    def _require(success: object) -> None:
        if not success:
            raise ctypes.WinError(ctypes.get_last_error())

    def _user() -> str:
        # A pointer to the user's identifier comes first, and the identifier itself follows.
        token_user, size, text = (wintypes.LPVOID * 32)(), wintypes.DWORD(), wintypes.LPWSTR()
        room = ctypes.sizeof(token_user)
        ask = _security.GetTokenInformation
        _require(ask(_CURRENT_PROCESS_TOKEN, _TOKEN_USER, token_user, room, byref(size)))
        _require(_security.ConvertSidToStringSidW(wintypes.LPVOID(token_user[0]), byref(text)))
        return str(text.value)

    @cache  # So what Windows allocates for it is made once, and is never freed.
    def _private() -> _SecurityAttributes:
        descriptor, text = wintypes.LPVOID(), _ACCESS_LIST.format(user=_user())
        convert = _security.ConvertStringSecurityDescriptorToSecurityDescriptorW
        _require(convert(text, _SDDL_REVISION_1, byref(descriptor), None))
        return _SecurityAttributes(ctypes.sizeof(_SecurityAttributes), descriptor, False)

    def create_private(path: Path) -> int:
        """The descriptor of a new file. It has its list from the start, so none can slip in."""
        handle = _kernel.CreateFileW(
            str(path),
            _GENERIC_WRITE,
            _FILE_SHARE_READ_AND_WRITE,
            byref(_private()),
            _CREATE_NEW,
            _FILE_ATTRIBUTE_NORMAL,
            None,
        )
        _require(handle != _INVALID_HANDLE_VALUE)
        return msvcrt.open_osfhandle(handle, os.O_WRONLY | os.O_NOINHERIT)

; Installs the PyInstaller bundle for one user, without administrator rights.

!ifndef BUNDLE
  !define BUNDLE "..\..\dist\pgpgui"
!endif
!searchparse /file "..\..\pgpgui\__init__.py" '__version__ = "' VERSION '"'
!ifndef OUTPUT
  !define OUTPUT "..\..\dist\pgpgui-${VERSION}-setup.exe"
!endif

!include LogicLib.nsh
!include MUI2.nsh

!define CLASSES "Software\Classes"
!define FILE_TYPE "pgpgui.OpenPGP"
!define INSTALLED "Software\Microsoft\Windows\CurrentVersion\Uninstall\pgpgui"
!define PROGRAM "$INSTDIR\pgpgui.exe"
!define SHCNE_ASSOCCHANGED 0x08000000
!define USUAL_FOLDER "$LOCALAPPDATA\Programs\pgpgui"

Name "pgpgui"
OutFile "${OUTPUT}"
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
InstallDir "${USUAL_FOLDER}"
InstallDirRegKey HKCU "${INSTALLED}" "InstallLocation"

!define MUI_WELCOMEPAGE_TEXT "This installs pgpgui ${VERSION} for you alone. It adds an entry to \
  the Start menu, and Encrypt, Sign and Decrypt/Verify to the menu of a file.$\n$\nKeys that \
  you already have in pgpgui are kept."
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your keys stay in \
  $LOCALAPPDATA\pgpgui."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Each_program DO
  !insertmacro ${DO} "pgpgui.exe"
  !insertmacro ${DO} "pgpgui-gpg.exe"
  !insertmacro ${DO} "pgpgui-keys.exe"
  !insertmacro ${DO} "pgpgui-sop.exe"
!macroend

!macro Each_ending DO
  !insertmacro ${DO} ".asc"
  !insertmacro ${DO} ".gpg"
  !insertmacro ${DO} ".pgp"
  !insertmacro ${DO} ".sig"
!macroend

!macro Each_verb DO
  !insertmacro ${DO} "*" "encrypt" "Encrypt with pgpgui"
  !insertmacro ${DO} "*" "sign" "Sign with pgpgui"
  !insertmacro ${DO} "*" "decrypt" "Decrypt/Verify with pgpgui"
  !insertmacro ${DO} "Directory" "encrypt" "Encrypt with pgpgui"
!macroend

; Windows does not let anyone write to a program that is running.
!macro Wait_until_closed NAME
  ${DoWhile} ${FileExists} "$INSTDIR\${NAME}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${NAME}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL "Close ${NAME} first." /SD IDCANCEL IDCANCEL`
      Abort "Nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

!macro Delete_program NAME
  Delete "$INSTDIR\${NAME}"
!macroend

; By name, never the whole folder: the user may keep files there, or even the keyring.
!macro Delete_bundle
  !insertmacro Each_program Wait_until_closed
  ${If} ${FileExists} "$INSTDIR\_internal\pgpgui\*"
    RMDir /r "$INSTDIR\_internal"
  ${EndIf}
  !insertmacro Each_program Delete_program
!macroend

; /D= can name a folder where another program has these two names, which we would replace and delete.
!macro Spare_other_programs
  ReadRegStr $0 HKCU "${INSTALLED}" "InstallLocation"
  ${If} $INSTDIR != $0
  ${AndIf} $INSTDIR != "${USUAL_FOLDER}"
  ${AndIfNot} ${FileExists} "$INSTDIR\_internal\pgpgui\*"
    ${If} ${FileExists} "$INSTDIR\_internal"
    ${OrIf} ${FileExists} "$INSTDIR\uninstall.exe"
      Abort "Another program is in $INSTDIR. Nothing was changed."
    ${EndIf}
  ${EndIf}
!macroend

; An ending that another program opens, such as Kleopatra, only gains an entry in "Open with".
!macro Add_ending ENDING
  WriteRegStr HKCU "${CLASSES}\${ENDING}\OpenWithProgids" "${FILE_TYPE}" ""
  ReadRegStr $0 HKCU "${CLASSES}\${ENDING}" ""
  ReadRegStr $1 HKLM "${CLASSES}\${ENDING}" ""
  ${If} "$0$1" == ""
    WriteRegStr HKCU "${CLASSES}\${ENDING}" "" "${FILE_TYPE}"
  ${EndIf}
!macroend

!macro Remove_ending ENDING
  DeleteRegValue HKCU "${CLASSES}\${ENDING}\OpenWithProgids" "${FILE_TYPE}"
  DeleteRegKey /ifnosubkeys /ifnovalues HKCU "${CLASSES}\${ENDING}\OpenWithProgids"
  ReadRegStr $0 HKCU "${CLASSES}\${ENDING}" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegValue HKCU "${CLASSES}\${ENDING}" ""
  ${EndIf}
  DeleteRegKey /ifnosubkeys /ifnovalues HKCU "${CLASSES}\${ENDING}"
!macroend

!macro Add_verb CLASS VERB TEXT
  !define /redef KEY "${CLASSES}\${CLASS}\shell\pgpgui.${VERB}"
  WriteRegStr HKCU "${KEY}" "" "${TEXT}"
  WriteRegStr HKCU "${KEY}" "Icon" "${PROGRAM}"
  WriteRegStr HKCU "${KEY}" "MultiSelectModel" "Player" ; For up to 100 files, instead of 15.
  WriteRegStr HKCU "${KEY}" "NeverDefault" ""
  WriteRegStr HKCU "${KEY}\command" "" '"${PROGRAM}" --${VERB} -- "%1"'
!macroend

!macro Remove_verb CLASS VERB TEXT
  DeleteRegKey HKCU "${CLASSES}\${CLASS}\shell\pgpgui.${VERB}"
!macroend

!macro Tell_explorer
  System::Call "shell32::SHChangeNotify(i ${SHCNE_ASSOCCHANGED}, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro Spare_other_programs
  !insertmacro Delete_bundle
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  SetOutPath "$DOCUMENTS" ; Where the shortcut starts, and so where files are first looked for.
  CreateShortcut "$SMPROGRAMS\pgpgui.lnk" "${PROGRAM}"

  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "OpenPGP file"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "${PROGRAM}"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"${PROGRAM}" -- "%1"'
  !insertmacro Each_ending Add_ending
  !insertmacro Each_verb Add_verb

  WriteRegStr HKCU "${INSTALLED}" "DisplayName" "pgpgui"
  WriteRegStr HKCU "${INSTALLED}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${INSTALLED}" "DisplayIcon" "${PROGRAM}"
  WriteRegStr HKCU "${INSTALLED}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${INSTALLED}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${INSTALLED}" "NoModify" 1
  WriteRegDWORD HKCU "${INSTALLED}" "NoRepair" 1
  !insertmacro Tell_explorer
SectionEnd

Section Uninstall
  !insertmacro Delete_bundle
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\pgpgui.lnk"

  !insertmacro Each_verb Remove_verb
  !insertmacro Each_ending Remove_ending
  DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
  DeleteRegKey HKCU "${INSTALLED}"
  !insertmacro Tell_explorer
SectionEnd

; A per-user installer that needs no administrator and no network. build_windows.py defines
; VERSION, SOURCE, ICON and OUTPUT. The data is in $LOCALAPPDATA\PVC Desktop, which nothing here touches.

; NSIS for Windows has 32-bit stubs and plug-ins only. A 32-bit installer installs a 64-bit program just as well:
; neither these folders nor this registry key are redirected.
Unicode true
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\PVC Desktop"
Name "PVC Desktop"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\PVC Desktop"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"
VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "PVC Desktop"
VIAddVersionKey "FileDescription" "PVC Desktop installer"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "The PVC Desktop authors"

!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\pvc-desktop.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your contracts, statements and backups stay."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; Build 17763 is Windows 10 version 1809, the oldest that the Qt in versions.txt runs on.
Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastBuild} 17763
    MessageBox MB_OK|MB_ICONSTOP "PVC Desktop cannot run on this version of Windows, so it was not installed.$\n$\n\
      It needs 64-bit Windows 10 (version 1809 or later) or Windows 11." /SD IDOK
    SetErrorLevel 2
    Abort
  ${EndIf}
FunctionEnd

; Only the program's own files go, in case someone has kept a database in this folder.
!macro RemoveProgram
  retry:
  Delete "$INSTDIR\pvc-desktop.exe"
  IfFileExists "$INSTDIR\pvc-desktop.exe" 0 closed
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Close PVC Desktop, then choose Retry." /SD IDCANCEL IDRETRY retry
    Abort
  closed:
  Delete "$INSTDIR\pvc.exe"
  RMDir /r "$INSTDIR\_internal"
  RMDir /r "$INSTDIR\licences"
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${SOURCE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\PVC Desktop.lnk" "$INSTDIR\pvc-desktop.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "PVC Desktop"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\pvc-desktop.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  Delete "$SMPROGRAMS\PVC Desktop.lnk"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd

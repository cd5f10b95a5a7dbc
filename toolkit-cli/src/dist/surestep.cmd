@echo off
rem Runs the surestep command from the unpacked archive. JAVA_HOME picks the JDK; SURESTEP_OPTS adds options for it.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "OPENBLAS_NUM_THREADS=1"
"%JAVA%" --enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow ^
  -XX:MaxRAMPercentage=75 -Dfile.encoding=UTF-8 ^
  %SURESTEP_OPTS% -cp "%~dp0..\lib\*" dev.surestep.cli.Main %*
exit /b %ERRORLEVEL%

10 REM lineten: atom
20 REM Ripples on a pond, drawn front to back with hidden lines left out.
30 MODE 0
40 DIM horizon%(255)
50 FOR Z%=-20 TO 20
60   down%=FALSE
70   FOR I%=0 TO 174
80     R=SQR(((I%-87)/4.4)^2+Z%*Z%)
90     X%=I%+40+Z%*2:Y%=440+Z%*15+420*COS(R*0.75)*EXP(-R/6.5)
100     IF Y%<horizon%(X%) THEN down%=FALSE:GOTO 130
110     IF down% THEN DRAW X%*5,Y% ELSE PLOT 69,X%*5,Y%
120     horizon%(X%)=Y%:down%=TRUE
130   NEXT
140 NEXT
150 PRINT TAB(1,0);"RIPPLES";
160 K%=GET

10 REM lineten: eh68k
20 REM LOAN. USING$ lays out a table. Change line 30 and run again.
30 DEBT=180000:RATE=4.5:YEARS&=20
40 M=RATE/1200:G=1:FOR I&=1 TO 12*YEARS&:G=G*(1+M):NEXT
50 PAY=DEBT*M*G/(G-1):FIRST=DEBT:SUM=0
60 PRINT USING$("A loan of ###,### at #.##",DEBT,RATE);"% costs";
70 PRINT USING$(" ##,###.## a month",PAY);"."
80 PRINT:PRINT "Year   Interest     Repaid      Owing"
90 BAR$="":FOR I&=1 TO 40:BAR$=BAR$+"#":NEXT
100 FOR Y&=1 TO YEARS&:FEE=0
110 FOR I&=1 TO 12:FEE=FEE+DEBT*M:DEBT=DEBT*(1+M)-PAY:NEXT
120 SUM=SUM+FEE:OWED=MAX(DEBT,0)
130 PRINT USING$("  ##    ###,###    ###,###    ###,###",Y&,FEE,12*PAY-FEE,OWED);
140 PRINT "  ";LEFT$(BAR$,40*OWED/FIRST+.5)
150 NEXT
160 PRINT:PRINT USING$("The interest comes to ###,###",SUM);"."

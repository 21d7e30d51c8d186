10 REM Slicing, joining and searching strings. There is no INSTR, so a loop searches
20 A$="THE QUICK BROWN FOX ":A$=A$+A$+A$+A$:C&=0
30 FOR R&=1 TO 60000
40 B$=""
50 FOR I&=LEN(A$) TO 1 STEP -1:B$=B$+MID$(A$,I&,1):NEXT
55 P&=0:DO:INC P&:LOOP UNTIL MID$(B$,P&,5)="KCIUQ" OR P&>80
56 IF P&>80 THEN P&=0
60 C&=C&+P&+ASC(B$)
70 A$=RIGHT$(B$,79)+LEFT$(B$,1)
80 NEXT
90 PRINT C&

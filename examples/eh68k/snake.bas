10 REM lineten: eh68k
20 REM SNAKE, in the escape sequences of a serial terminal.
30 W&=24:H&=16:PACE&=9:REM The field's size, and the frames a step takes
40 DIM F&(W&+1,H&+1),SX&(1023),SY&(1023):WIDTH 0:E$=CHR$(27)+"["
50 DEF FNN$(N)=MID$(STR$(N),2)
60 PRINT E$;"2J";E$;"?25l";"W A S D steer and Q quits."
70 FOR Y&=0 TO H&+1:FOR X&=0 TO W&+1:C&=0
80 IF X&=0 OR Y&=0 OR X&>W& OR Y&>H& THEN C&=44
90 GOSUB 400:NEXT X&,Y&
100 HEAD&=0:TAIL&=0:SX&(0)=3:SY&(0)=H&/2:DX&=1:DY&=0:GROW&=3:FED&=0
110 GOSUB 300
120 DO
130 FOR I&=1 TO PACE&:POKE $FF9F27,1:WAIT $FF9F27,1:NEXT
140 GET K$:K$=UCASE$(K$)
150 IF DX& AND (K$="W" OR K$="S") THEN DX&=0:DY&=1+2*(K$="W")
160 IF DY& AND (K$="A" OR K$="D") THEN DY&=0:DX&=1+2*(K$="A")
170 X&=SX&(HEAD&)+DX&:Y&=SY&(HEAD&)+DY&:MET&=F&(X&,Y&)
180 HEAD&=HEAD&+1 AND 1023:SX&(HEAD&)=X&:SY&(HEAD&)=Y&:C&=42:GOSUB 400
190 IF MET&=101 THEN INC FED&,GROW&,GROW&:GOSUB 300:MET&=0
200 IF GROW& THEN DEC GROW&:GOTO 220
210 X&=SX&(TAIL&):Y&=SY&(TAIL&):C&=0:GOSUB 400:TAIL&=TAIL&+1 AND 1023
220 LOOP UNTIL MET& OR K$="Q"
230 PRINT E$;FNN$(H&+5);";1H";E$;"?25h";"Apples eaten:";FED&:WIDTH 80
240 END
290 REM An apple, on a free square
300 DO:X&=1+RND(0)*W&:Y&=1+RND(0)*H&:LOOP WHILE F&(X&,Y&)
310 C&=101
390 REM Fill the square X&,Y& with the colour C&
400 F&(X&,Y&)=C&
410 PRINT E$;FNN$(Y&+2);";";FNN$(2*X&+1);"H";E$;FNN$(C&);"m  ";E$;"0m";
420 RETURN

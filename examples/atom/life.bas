10 REM lineten: atom
20 REM Conway's Life in the 64 by 48 blocks of MODE 7. A key stops it.
30 MODE 7
40 DIM old% 3299,new% 3299
50 FOR I%=0 TO 3299:old%?I%=0:new%?I%=0:NEXT
60 FOR I%=1 TO 900:old%?(66*(3+RND(45))+RND(64))=1:NEXT
70 G%=0
80 REPEAT
90   T%=TIME:G%=G%+1:PRINT TAB(0,0);"life   GENERATION ";G%;
100   PROCshow:PROCbreed
110   REPEAT UNTIL TIME>=T%+8
120 UNTIL INKEY(0)>=0
130 END
140 :
150 REM A byte of the screen is &40 plus six blocks, with bit 5 at the top left
160 DEF PROCshow
170 FOR Y%=1 TO 15:FOR X%=0 TO 31
180   P%=old%+66*(Y%*3+1)+X%*2+1
190   ?(&8000+Y%*32+X%)=&40+32*?P%+16*P%?1+8*P%?66+4*P%?67+2*P%?132+P%?133
200 NEXT:NEXT
210 ENDPROC
220 :
230 DEF PROCbreed
240 FOR Y%=4 TO 48:FOR P%=old%+66*Y%-66 TO old%+66*Y%-3
250   N%=?P%+P%?1+P%?2+P%?66+P%?68+P%?132+P%?133+P%?134
260   new%?(P%-old%+67)=-((N% OR P%?67)=3)
270 NEXT:NEXT
280 P%=old%:old%=new%:new%=P%
290 ENDPROC

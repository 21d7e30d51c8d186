10 REM lineten: bbc
20 REM The Towers of Hanoi, by recursion, drawn in text
30 MODE 1:VDU 23,1,0;0;0;0;
40 discs%=6:floor%=20:moves%=0
50 DIM height%(2)
60 COLOUR 2:PRINT TAB(10,4);"THE TOWERS OF HANOI"
70 COLOUR 3:PRINT TAB(0,floor%+1);STRING$(39,"=")
80 FOR P%=0 TO 2:FOR L%=0 TO discs%:PROCdraw(P%,L%,0):NEXT:NEXT
90 FOR D%=discs% TO 1 STEP -1:PROCdrop(D%,0):NEXT
100 PROCtower(discs%,0,2,1)
110 PRINT TAB(0,26);:VDU 23,1,1;0;0;0;
120 END
130 :
140 DEF PROCtower(size%,from%,to%,spare%)
150 IF size%=0 THEN ENDPROC
160 PROCtower(size%-1,from%,spare%,to%)
170 height%(from%)=height%(from%)-1:PROCdraw(from%,height%(from%),0)
180 PROCdrop(size%,to%)
190 moves%=moves%+1:PRINT TAB(13,24);"Move ";moves%;" of ";2^discs%-1
200 SOUND 1,-8,180-size%*16,1:K%=INKEY(12)
210 PROCtower(size%-1,spare%,to%,from%)
220 ENDPROC
230 :
240 DEF PROCdrop(size%,peg%)
250 PROCdraw(peg%,height%(peg%),size%):height%(peg%)=height%(peg%)+1
260 ENDPROC
270 :
280 REM A disc is a run of spaces with a coloured background
290 DEF PROCdraw(peg%,level%,size%)
300 PRINT TAB(peg%*13,floor%-level%);SPC(6);"|";SPC(6);
310 IF size%=0 THEN ENDPROC
320 COLOUR 129+size% MOD 2
330 PRINT TAB(peg%*13+6-size%,floor%-level%);SPC(2*size%+1);
340 COLOUR 128
350 ENDPROC

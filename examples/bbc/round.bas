10 REM lineten: bbc
20 REM Frere Jacques as a round for three voices, on a piano roll.
30 MODE 1:VDU 23,1,0;0;0;0;19,2,6;0;19,1,5;0;19,3,3;0;
40 ENVELOPE 1,1,0,0,0,0,0,0,60,-2,-1,-6,120,80
50 ENVELOPE 2,2,1,-1,1,1,2,1,30,-1,0,-10,104,84
60 ENVELOPE 3,1,0,0,0,0,0,0,126,-3,-1,-4,126,60
70 REM tune%() holds the note that starts on each half beat, and span%() its length
80 DIM tune%(63),span%(63)
90 T%=0:REPEAT READ tune%(T%),L%:span%(T%)=L%:T%=T%+L%:UNTIL T%=64
100 COLOUR 3:PRINT TAB(13,1);"FRERE JACQUES"
110 COLOUR 2:PRINT TAB(7,3);"a round for three voices"
120 FOR V%=1 TO 3
130   GCOL 0,V%:FOR Y%=0 TO 4:MOVE 64,FNbase(V%)+Y%*40:PLOT 17,1152,0:NEXT
140 NEXT
150 FOR T%=0 TO 95
160   start%=TIME
170   FOR V%=1 TO 3
180     N%=T%-16*(V%-1)
190     IF N%>=0 AND N%<64 THEN PROCplay(V%,tune%(N%),span%(N%))
200   NEXT
210   IF T% MOD 4=0 THEN SOUND 0,-6,4,1
220   REPEAT UNTIL TIME>=start%+20
230 NEXT
240 PRINT TAB(0,30);
250 END
260 :
270 DEF FNbase(V%)=900-V%*260
280 :
290 DEF PROCplay(V%,semitone%,length%)
300 IF length%=0 THEN ENDPROC
310 SOUND &10+V%,V%,149-48*V%+4*semitone%,4*length%-1
320 GCOL 0,V%:MOVE 64+T%*12,FNbase(V%)+56+semitone%*10
330 PLOT 0,0,16:PLOT 81,length%*12-8,-16:PLOT 81,0,16
340 ENDPROC
350 :
360 REM Semitones above C, and half beats
370 DATA 0,2,2,2,4,2,0,2,0,2,2,2,4,2,0,2
380 DATA 4,2,5,2,7,4,4,2,5,2,7,4
390 DATA 7,1,9,1,7,1,5,1,4,2,0,2,7,1,9,1,7,1,5,1,4,2,0,2
400 DATA 0,2,-5,2,0,4,0,2,-5,2,0,4

10 REM Subroutines, a stack of locals and backtracking
20 N&=11:DIM C&(N&),U&(2*N&),D&(2*N&),L&(N&+1):S&=0:K&=0
30 FOR T&=1 TO 4:R&=1:GOSUB 70:NEXT
40 PRINT S&
50 END
70 IF R&>N& THEN INC S&:RETURN
80 L&(R&)=K&
90 K&=0:DO:INC K&
100 IF C&(K&) OR U&(R&+K&) OR D&(R&-K&+N&) THEN 140
110 C&(K&)=1:U&(R&+K&)=1:D&(R&-K&+N&)=1
120 INC R&:GOSUB 70:DEC R&
130 C&(K&)=0:U&(R&+K&)=0:D&(R&-K&+N&)=0
140 LOOP UNTIL K&=N&
150 K&=L&(R&):RETURN

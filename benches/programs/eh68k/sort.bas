10 REM Integer arrays: insertion sort
20 N&=1500:DIM A&(N&):S&=1:C&=0
30 FOR R&=1 TO 16
40 FOR I&=1 TO N&:S&=S&*75+74:S&=S&-65537*INT(S&/65537):A&(I&)=S&:NEXT
50 A&(0)=-1
60 FOR I&=2 TO N&
70 V&=A&(I&):J&=I&-1
80 IF A&(J&)>V& THEN A&(J&+1)=A&(J&):DEC J&:GOTO 80
90 A&(J&+1)=V&
100 NEXT
110 C&=C&+A&(N&/2)
120 NEXT
130 PRINT C&

10 REM Recursive calls. FN cannot choose, so GOSUB recurses with a stack of its own
20 DIM S&(40):P&=0:N&=33:GOSUB 50
30 PRINT R&
40 END
50 IF N&<2 THEN R&=N&:RETURN
60 DEC N&:GOSUB 50:INC P&:S&(P&)=R&
70 DEC N&:GOSUB 50:R&=R&+S&(P&):DEC P&
80 INC N&,N&:RETURN

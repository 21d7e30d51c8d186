10 REM lineten: atom
20 REM Any month's calendar, in fields set by @%
30 MODE 7
40 INPUT "YEAR",year%
50 REPEAT INPUT "MONTH (1-12)",month%:UNTIL month%>=1 AND month%<=12
60 FOR M%=1 TO month%:READ name$,days%:NEXT
70 IF month%=2 AND FNleap(year%) THEN days%=29
80 CLS:PRINT TAB(12-LEN name$ DIV 2);name$;" ";year%'
90 PRINT "  MO  TU  WE  TH  FR  SA  SU"
100 @%=4:PRINT SPC(4*FNweekday(year%,month%));
110 FOR D%=1 TO days%
120   IF COUNT=28 THEN PRINT
130   PRINT D%;
140 NEXT
150 @%=&90A:PRINT
160 END
170 :
180 DEF FNleap(y%)=y% MOD 4=0 AND (y% MOD 100<>0 OR y% MOD 400=0)
190 :
200 REM The first of the month, from 0 for Monday
210 DEF FNweekday(y%,m%)
220 IF m%<3 THEN m%=m%+12:y%=y%-1
230 =(13*(m%+1) DIV 5+y%+y% DIV 4-y% DIV 100+y% DIV 400+6) MOD 7
240 :
250 DATA JANUARY,31,FEBRUARY,28,MARCH,31,APRIL,30,MAY,31,JUNE,30
260 DATA JULY,31,AUGUST,31,SEPTEMBER,30,OCTOBER,31,NOVEMBER,30,DECEMBER,31

10 REM lineten: eh6502
20 REM LANDER. A game for a teleprinter: type how much fuel to burn.
30 PRINT "You are 500 m above the Moon and falling at 30 m/s."
40 PRINT "Each turn lasts two seconds. Burn 0 to 30 units of fuel:"
50 PRINT "8 holds your speed. Touch down at 4 m/s or less."
60 H=500:V=30:F=220:T=0:WIDTH 80,8
70 PRINT:PRINT "Time","Height","Speed","Fuel","Moon"
80 DO
90 PRINT T,INT(H+.5),INT(V*10+.5)/10,F,"|";SPC(MIN(H/20,26));"<#";TAB(62);
100 B=0:IF F>0 THEN INPUT "Burn";B ELSE PRINT "No fuel"
110 B=INT(MAX(0,MIN(B,30,F))):F=F-B:A=1.6-B/5
120 FOR I=1 TO 20
130 IF H>0 THEN H=H-V/10-A/200:V=V+A/10
140 NEXT:T=T+2
150 LOOP WHILE H>0
160 PRINT:PRINT "Contact at";INT(V*10+.5)/10;" m/s, with";F;" units left."
170 ON 1-(V>4)-(V>10) GOSUB 210,220,230
180 INPUT "Again (Y or N)";A$
190 IF UCASE$(LEFT$(A$,1))="Y" THEN 60
200 END
210 PRINT "A perfect landing.":RETURN
220 PRINT "A leg has buckled, but you will walk away.":RETURN
230 PRINT "The new crater is";INT(V*V/40+1);" m wide.":RETURN

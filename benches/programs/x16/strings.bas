rem Slicing, joining and searching strings. There is no instr, so a loop searches
a$="":for i=1 to 4:a$=a$+"THE QUICK BROWN FOX ":next
c=0
for r=1 to 60000
  b$=""
  for i=len(a$) to 1 step -1:b$=b$+mid$(a$,i,1):next
  i=0:repeat:i=i+1:until i>76 or mid$(b$,i,5)="KCIUQ"
  if i<=76 then c=c+i
  c=c+asc(b$)
  a$=right$(b$,79)+left$(b$,1)
next
print c

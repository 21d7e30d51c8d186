rem Float multiply, add and compare
t=0
for y=0 to 299:for x=0 to 399
  cr#=x/128.0-2.25:ci#=y/128.0-1.125:zr#=0:zi#=0:n=0
  repeat
    t#=zr#*zr#-zi#*zi#+cr#:zi#=2*zr#*zi#+ci#:zr#=t#:n=n+1
  until n=100 or zr#*zr#+zi#*zi#>4
  t=t+n
next:next
print t/1000

rem Transcendental functions. The dialect has none, so they are summed as series
pi#=3.141592654
for r=1 to 2000
  s#=0
  for k=1 to 1000
    proc sine(k):proc logarithm(k)
    s#=s#+sine#*log#+k^0.5/1000
  next
next
print int(s#*100)
end
defproc sine(x#)
  n=int(x#/pi#+0.5):x#=x#-n*pi#:q#=x#*x#
  sine#=x#*(1-q#/6*(1-q#/20*(1-q#/42*(1-q#/72*(1-q#/110)))))
  if n and 1 then sine#=-sine#
endproc
defproc logarithm(x#)
  n=0:while x#>1.5:x#=x#/2:n=n+1:wend
  x#=(x#-1)/(x#+1):q#=x#*x#
  log#=n*0.693147181+x#*(2+q#*(0.666666667+q#*(0.4+q#*(0.285714286+q#*0.222222222))))
endproc

10 rem Listing style of the 1970s: float counters, goto and gosub
20 dim m#(5):s#=0
30 for r=1 to 1500
40 k#=0
50 k#=k#+1
60 a#=k#/2*3+4-5
70 gosub 140
80 for l=1 to 5:m#(l)=a#:next l
90 if k#<1000 then 50
100 s#=s#+m#(5)
110 next r
120 print s#
130 end
140 return

rem Integer loops and byte indirection
n=8190:f=alloc(8192)
for r=1 to 1000
  c=0
  for i=0 to n:f?i=1:next
  for i=0 to n
    if f?i
      p=i+i+3:c=c+1
      if i+p<=n then for k=i+p to n step p:f?k=0:next
    endif
  next
next
print c

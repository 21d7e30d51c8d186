rem Integer arrays: insertion sort
n=1500:dim a(n):s=1:c=0
for r=1 to 16
  for i=1 to n:s=(s*75+74) mod 65537:a(i)=s:next
  a(0)=-1
  for i=2 to n
    v=a(i):j=i-1
    while a(j)>v:a(j+1)=a(j):j=j-1:wend
    a(j+1)=v
  next
  c=c+a(n/2)
next
print c

rem Procedures, local and backtracking
n=11:dim c(n),u(2*n),d(2*n):s=0
for t=1 to 4:proc place(1):next
print s
end
defproc place(r)
  local k
  if r>n then s=s+1:endproc
  k=0
  repeat
    k=k+1
    if (c(k) or u(r+k) or d(r-k+n))=0
      c(k)=1:u(r+k)=1:d(r-k+n)=1
      proc place(r+1)
      c(k)=0:u(r+k)=0:d(r-k+n)=0
    endif
  until k=n
endproc

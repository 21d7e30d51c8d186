rem Recursive calls with parameters. A procedure has no result, so it leaves one in r
proc fib(33)
print r
end
defproc fib(n)
  if n<2 then r=n:endproc
  proc fib(n-1)
  local f=r
  proc fib(n-2)
  r=r+f
endproc
